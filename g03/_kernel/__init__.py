"""Loading the kernel, describing arrays to it, and turning its outcomes into exceptions."""
