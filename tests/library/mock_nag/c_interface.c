/* The mock's C helpers. Its options are smaller than g03's, and its enums have other values. */
typedef struct {
    int max_iter;
} options;

void e04xxc(options *settings) {
    settings->max_iter = 77;
}

int x04nac(const char *name) {
    (void)name;
    return 1234;
}

const char *x04nbc(int value) {
    (void)value;
    return "Mock_Value";
}
