#include "core/units.h"

#include "core/base.h"
#include "core/text/number.h"

#include <math.h>
#include <string.h>

#define STANDARD_GRAVITY 9.80665 /* m/s², by definition */

const char *const smi_motion_names[] = {"displacement", "velocity", "acceleration", NULL};

static const smi_unit units[] = {
    {"m", SMI_LENGTH, 1.0},
    {"cm", SMI_LENGTH, 1e-2},
    {"mm", SMI_LENGTH, 1e-3},
    {"um", SMI_LENGTH, 1e-6},
    {"in", SMI_LENGTH, 0.0254},
    {"ft", SMI_LENGTH, 0.3048},
    {"m/s", SMI_SPEED, 1.0},
    {"cm/s", SMI_SPEED, 1e-2},
    {"mm/s", SMI_SPEED, 1e-3},
    {"um/s", SMI_SPEED, 1e-6},
    {"in/s", SMI_SPEED, 0.0254},
    {"m/sec", SMI_SPEED, 1.0},
    {"mm/sec", SMI_SPEED, 1e-3},
    {"m/s2", SMI_ACCELERATION, 1.0},
    {"m/s/s", SMI_ACCELERATION, 1.0},
    {"m/sec2", SMI_ACCELERATION, 1.0},
    {"ms-2", SMI_ACCELERATION, 1.0},
    {"cm/s2", SMI_ACCELERATION, 1e-2},
    {"mm/s2", SMI_ACCELERATION, 1e-3},
    {"um/s2", SMI_ACCELERATION, 1e-6},
    {"in/s2", SMI_ACCELERATION, 0.0254},
    {"ft/s2", SMI_ACCELERATION, 0.3048},
    {"gal", SMI_ACCELERATION, 1e-2},
    {"g", SMI_ACCELERATION, STANDARD_GRAVITY},
    {"mg", SMI_ACCELERATION, 1e-3 * STANDARD_GRAVITY},
    {"ug", SMI_ACCELERATION, 1e-6 * STANDARD_GRAVITY},
    {"s", SMI_TIME, 1.0},
    {"sec", SMI_TIME, 1.0},
    {"seconds", SMI_TIME, 1.0},
    {"ms", SMI_TIME, 1e-3},
    {"msec", SMI_TIME, 1e-3},
    {"us", SMI_TIME, 1e-6},
    {"ns", SMI_TIME, 1e-9},
    {"min", SMI_TIME, 60.0},
    {"h", SMI_TIME, 3600.0},
    {"second", SMI_TIME, 1.0},
    {"milliseconds", SMI_TIME, 1e-3},
    {"microseconds", SMI_TIME, 1e-6},
    {"nanoseconds", SMI_TIME, 1e-9},
    {"minutes", SMI_TIME, 60.0},
    {"hours", SMI_TIME, 3600.0},
    {"days", SMI_TIME, 86400.0},
    {"Hz", SMI_FREQUENCY, 1.0},
    {"S/s", SMI_FREQUENCY, 1.0},
    {"kS/s", SMI_FREQUENCY, 1e3},
    {"sps", SMI_FREQUENCY, 1.0},
    {"kHz", SMI_FREQUENCY, 1e3},
    {"%", SMI_RATIO, 1e-2},
    {"kg", SMI_MASS, 1.0},
    {"kg/m", SMI_LINE_MASS, 1.0},
    {"N", SMI_FORCE, 1.0},
    {"Newtons", SMI_FORCE, 1.0},
    {"kN", SMI_FORCE, 1e3},
    {"MN", SMI_FORCE, 1e6},
    {"mN", SMI_FORCE, 1e-3},
    {"N/m", SMI_STIFFNESS, 1.0},
    {"kN/m", SMI_STIFFNESS, 1e3},
    {"Ns/m", SMI_DASHPOT, 1.0},
    {"kNs/m", SMI_DASHPOT, 1e3},
    {"Nm2", SMI_BENDING_STIFFNESS, 1.0},
    {"kNm2", SMI_BENDING_STIFFNESS, 1e3},
    {"rad", SMI_ANGLE, 1.0},
    {"deg", SMI_ANGLE, SMI_PI / 180.0},
    {"°", SMI_ANGLE, SMI_PI / 180.0},
    {"m2", SMI_AREA, 1.0},
    {"cm2", SMI_AREA, 1e-4},
    {"mm2", SMI_AREA, 1e-6},
    {"Pa", SMI_STRESS, 1.0},
    {"kPa", SMI_STRESS, 1e3},
    {"MPa", SMI_STRESS, 1e6},
    {"GPa", SMI_STRESS, 1e9},
};

const smi_unit *smi_find_unit(smi_text symbol)
{
    char plain[16];
    size_t size = 0;
    while (symbol.begin < symbol.end) {
        if (size == sizeof plain)
            return NULL;
        if (smi_text_starts(symbol, "²")) {
            plain[size++] = '2';
            symbol.begin += 2;
        } else if (smi_text_starts(symbol, "µ") || smi_text_starts(symbol, "μ")) {
            plain[size++] = 'u';
            symbol.begin += 2;
        } else if (smi_text_starts(symbol, "\xc2\xa0") || smi_text_starts(symbol, "·")) {
            symbol.begin += 2;
        } else if (smi_text_starts(symbol, "\xe2\x80\xaf")) { /* a narrow no-break space */
            symbol.begin += 3;
        } else if (*symbol.begin == '\xb2' || *symbol.begin == '\xb5') { /* the same in Latin-1 */
            plain[size++] = *symbol.begin++ == '\xb2' ? '2' : 'u';
        } else if (*symbol.begin == '^' || *symbol.begin == '*' || *symbol.begin == ' ' ||
                   *symbol.begin == '\t') {
            symbol.begin++;
        } else {
            plain[size++] = *symbol.begin++;
        }
    }
    /* Loggers write G, HZ and M/S2, so the case counts only where it tells two units apart. */
    const smi_unit *found = NULL;
    for (size_t i = 0; i < SMI_COUNT(units); i++)
        if (smi_text_is((smi_text){plain, plain + size}, units[i].symbol) &&
            (!found || plain[0] == units[i].symbol[0]))
            found = &units[i];
    return found;
}

sm_quantity smi_unit_quantity(const char *symbol)
{
    if (!*symbol)
        return SM_ACCELERATION;
    const smi_unit *unit = smi_find_unit(smi_text_of(symbol));
    return unit && unit->dimension <= SMI_ACCELERATION ? (sm_quantity)unit->dimension
                                                       : SM_OTHER_QUANTITY;
}

const char *smi_si_unit(sm_quantity motion)
{
    return motion == SM_DISPLACEMENT ? "m" : motion == SM_VELOCITY ? "m/s" : "m/s^2";
}

const char *smi_dimension_unit(smi_dimension dimension)
{
    for (size_t i = 0; i < SMI_COUNT(units); i++)
        if (units[i].dimension == dimension && units[i].to_si == 1.0)
            return units[i].symbol;
    return "";
}

sm_status smi_parse_value(smi_text text, smi_dimension dimension, double *out, sm_error *error)
{
    static const char *const expected[] = {
        [SMI_LENGTH] = "a length, such as 8 or 79mm",
        [SMI_SPEED] = "a velocity, such as 0.01 or 10mm/s",
        [SMI_ACCELERATION] = "an acceleration, such as 0.01 or 1mg",
        [SMI_TIME] = "a time, such as 30 or 40min",
        [SMI_FREQUENCY] = "a frequency, such as 64 or 1.04Hz",
        [SMI_RATIO] = "a ratio, such as 0.0005 or 0.05%",
        [SMI_MASS] = "a mass, such as 3.65 or 3.65kg",
        [SMI_LINE_MASS] = "a mass per metre, such as 33.5 or 33.5kg/m",
        [SMI_FORCE] = "a force, such as 100 or 1405kN",
        [SMI_STIFFNESS] = "a stiffness, such as 1420 or 640kN/m",
        [SMI_DASHPOT] = "a dashpot's coefficient, such as 50000 or 50kNs/m",
        [SMI_BENDING_STIFFNESS] = "a bending stiffness, such as 12 or 250kNm2",
        [SMI_ANGLE] = "an angle, such as 30deg, or 0.52 in radians",
        [SMI_AREA] = "an area, such as 0.004 or 4000mm2",
        [SMI_STRESS] = "a stress or modulus, such as 860MPa or 160GPa",
        [SMI_PLAIN] = "a number",
    };
    text = smi_text_trim(text);
    for (const char *split = text.end; split > text.begin; split--) {
        double value = 0.0;
        if (!smi_parse_number((smi_text){text.begin, split}, '.', &value))
            continue;
        if (split != text.end) {
            const smi_unit *unit = smi_find_unit((smi_text){split, text.end});
            if (!unit || unit->dimension != dimension)
                break;
            value *= unit->to_si;
        }
        if (!isfinite(value))
            break;
        *out = value;
        return SM_OK;
    }
    const bool comma = memchr(text.begin, ',', smi_text_size(text)) != NULL;
    return SMI_FAIL(error, SM_EINVAL, "\"%.*s\" is not %s%s", SMI_SHOW(text), expected[dimension],
                    comma ? "; write decimals with a point" : "");
}
