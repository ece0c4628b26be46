/* Constants and thresholds that the cable checks share with the sentences about them. */
#ifndef SMI_CONSTANTS_H
#define SMI_CONSTANTS_H

/** In m/s², as the papers take it. */
#define SMI_GRAVITY 9.81

/** Where rain and wind together are known to excite a stay (Pinto 2022, section 2.4.9). */
#define SMI_RAIN_WIND_LOW_M_S 5.0
#define SMI_RAIN_WIND_HIGH_M_S 18.0
#define SMI_RAIN_WIND_LOW_HZ 0.5
#define SMI_RAIN_WIND_HIGH_HZ 3.3

/** The least SM_SCRUTON_PTI against rain-wind vibration (FHWA-HRT-05-083). */
#define SMI_RAIN_WIND_SCRUTON 10.0
/** The least SM_SCRUTON_DECREMENT against vortex-induced vibration (Pinto 2022, section 2.4.2). */
#define SMI_VORTEX_SCRUTON 10.0

/** The critical range of a smooth cylinder (Pinto 2022, section 2.4.1). */
#define SMI_CRITICAL_REYNOLDS_LOW 1e5
#define SMI_CRITICAL_REYNOLDS_HIGH 5e5

/** The closest spacing, in diameters, that the formula for wake galloping covers. */
#define SMI_WAKE_CLOSEST 2.0

/** Up to this slope, a sag of 1/20 of the span under an even load, the theory holds to 1 %. */
#define SMI_PRESTRESS_SHALLOW_SLOPE 0.2

/** No steel is elastic beyond this strain. */
#define SMI_PRESTRESS_ELASTIC_STRAIN 0.01

/** The fewest cables that the outlier test takes: of three, two alike would condemn the third. */
#define SMI_AUDIT_LEAST_GROUP 4

/** The fewest readings on either line of a lift-off test. */
#define SMI_LIFT_OFF_LEAST_READINGS 3

#endif
