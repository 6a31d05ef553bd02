// What the test programs share. They print each check that fails.

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "wythe.h"

static int failures;

#define CHECK(condition) \
    (void)((condition) || (failures++, printf("line %d: %s [%s]\n", __LINE__, #condition, wythe_last_error())))
#define REFUSED(call, result, words) CHECK((call) == WYTHE_RESULT_##result && strstr(wythe_last_error(), words))
#define NEAR(a, b, margin) CHECK((a) - (b) < (margin) && (b) - (a) < (margin))
