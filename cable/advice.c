/* Which model to believe. */
#include <staymodal/tension.h>

#include "cable/inverse.h"
#include "cable/models.h"

#include <math.h>
#include <stdio.h>

#define MATTERS 0.005       /* a share of the tension */
#define CLEAR_STIFFNESS 3.0 /* deviations above 0 */

/* The cable as a model fits it. */
static sm_status try_model(const sm_cable *cable, const sm_mode_series *series,
                           sm_tension_options options, sm_cable_model model, sm_cable *fitted,
                           double *stiffness_std_nm2, sm_error *error)
{
    options.model.model = model;
    return smi_tension_fit(cable, series, &options, fitted, stiffness_std_nm2, error);
}

static sm_cable_model choose(const sm_cable *cable, bool sags, bool bends, const char **why)
{
    const bool soft = smi_has_soft_supports(cable);
    const bool stated = cable->bending_stiffness_nm2 > 0.0;
    if (smi_has_sockets(cable) || soft) {
        *why = soft ? "the supports give" : "the cable has sockets";
        return SM_MODEL_ELEMENTS;
    }
    if (sags) {
        *why = bends && stated ? "sag and bending both matter" : "sag matters";
        return bends && stated ? SM_MODEL_ELEMENTS : SM_MODEL_IRVINE;
    }
    if (bends) {
        *why = stated ? "bending matters" : "the frequencies show bending";
        return stated ? SM_MODEL_FLEXIBLE_EXACT : SM_MODEL_FLEXIBLE;
    }
    *why = "no effect of 0.5 % is known";
    return SM_MODEL_STRING;
}

sm_status sm_tension_recommend(const sm_cable *cable, const sm_mode_series *series,
                               const sm_tension_options *options, sm_model_advice *out,
                               sm_error *error)
{
    sm_cable fitted;
    double deviation = 0.0;
    SMI_TRY(try_model(cable, series, *options, SM_MODEL_STRING, &fitted, &deviation, error));
    size_t count = 0;
    size_t highest = 0;
    double sag_share = 0.0; /* Sag raises the odd modes, by the fourth power less with the order. */
    for (size_t i = 0; i < series->count; i++) {
        count += series->order[i] > 0;
        highest = smi_max(highest, series->order[i]);
        sag_share += series->order[i] % 2 ? pow((double)series->order[i], -4.0) : 0.0;
    }
    sm_cable beam;
    if (cable->bending_stiffness_nm2 == 0.0 && count > 2 &&
        try_model(cable, series, *options, SM_MODEL_BEAM_FIT, &beam, &deviation, NULL) == SM_OK &&
        beam.bending_stiffness_nm2 > CLEAR_STIFFNESS * deviation)
        fitted = beam;

    /* Past the first crossover the modes change places, so sag matters to all of them. */
    const double sag_effect = smi_sag_effect(&fitted, &options->model);
    const bool sags = sag_effect > 1.0 || sag_effect * sag_share / (double)count > MATTERS;
    const char *why = NULL;
    out->model = choose(cable, sags, smi_bending_effect(&fitted, highest) > MATTERS, &why);
    if (out->model == SM_MODEL_FLEXIBLE && !smi_series_holds(&fitted, highest))
        out->model = SM_MODEL_FLEXIBLE_FIT;
    /* The reason quotes the model's own figures; if it fails, its estimate will say why. */
    try_model(cable, series, *options, out->model, &fitted, &deviation, NULL);

    char sag[48] = "λ² unknown without EA";
    char bending[48] = "ε unknown without EI";
    if (cable->axial_stiffness_n > 0.0)
        snprintf(sag, sizeof sag, "λ² ≈ %.2g", sm_cable_sag_parameter(&fitted));
    if (fitted.bending_stiffness_nm2 > 0.0)
        snprintf(bending, sizeof bending, "ε ≈ %.2g", sm_cable_bending_parameter(&fitted));
    snprintf(out->reason, sizeof out->reason, "%s (%s, %s)", why, sag, bending);
    return SM_OK;
}

sm_status sm_tension_find(const sm_cable *cable, const sm_mode_series *series,
                          const sm_tension_options *options, bool choose_model,
                          sm_model_advice *advice, sm_tension **out, sm_error *error)
{
    sm_tension_options chosen = *options;
    *advice = (sm_model_advice){.model = options->model.model};
    if (choose_model)
        SMI_TRY(sm_tension_recommend(cable, series, options, advice, error));
    chosen.model.model = advice->model;
    return sm_tension_estimate(cable, series, &chosen, out, error);
}
