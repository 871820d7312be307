/* Lengths that a step chooses for itself. */
#ifndef BP_BASE_DIGITS_H
#define BP_BASE_DIGITS_H

#include <math.h>

/* VALUE, which is above zero, rounded to two digits by WAY (floor, round or ceil), so that a message or the history
   can give it exactly. */
static inline double bp_two_digits(double value, double (*way)(double)) {
  double shift = 1 - floor(log10(value)), power = round(pow(10, fabs(shift)));
  return shift >= 0 ? way(value * power) / power : way(value / power) * power;
}

#endif
