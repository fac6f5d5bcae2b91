/* g03/_kernel/host.py fills in the rest when the package is imported. */
#include "support/host.h"

#include <stdlib.h>

g03_host_services g03_host = {.allocate = malloc, .release = free};
