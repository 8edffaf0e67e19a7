/* The units that headers name. Scree converts by one scale each of length, mass and time, never by
   a header, so all columns must agree on those three. */
#ifndef COMMON_UNITS_H
#define COMMON_UNITS_H

#include <scree/record.h>

typedef enum { NO_QUANTITY, POSITION, VELOCITY, SPIN, SIZE, MASS } Quantity;

Quantity quantity_of(int column);

/* In SI; zero where the unit has no such part. */
typedef struct {
    char text[24];
    bool known;
    double length, mass, time; /* a spin's is the time of one radian */
} Unit;

/* `mm/s`, `mm s-1`, `mm_s`, `mmps` and `(millimetres per second)` are one. */
Unit unit_read(const char *text, int column);

/* Takes a unit for each ScreeColumn. Fails at the text's line unless the scales can reconcile them.
 */
bool units_check(const Unit *units, ScreeText *text, const ScreeReading *reading);

#endif
