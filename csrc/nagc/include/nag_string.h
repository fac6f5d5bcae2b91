/* Older programs include this file too. All that it stood for is in nag.h. */
#include "nag.h"
