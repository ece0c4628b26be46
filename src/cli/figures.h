/* The figures that several commands draw. Each does nothing if the figure is NULL. */
#ifndef CLI_FIGURES_H
#define CLI_FIGURES_H

#include "cli/records/records.h"
#include "oma/peaks.h"

/** More panels than this do not fit a page. */
#define CLI_MOST_PANELS 12

/** Starts a panel for a channel against time. Returns the factor to the unit shown. */
double cli_channel_panel(const sm_record *record, size_t channel, double headroom,
                         smi_figure *figure);

/** Each channel against time. */
sm_status cli_draw_record(const sm_record *record, cli_result *result, sm_error *error);

/** The panel of one mode that has ringdowns. */
void cli_draw_ringdown_panel(const sm_record *record, const sm_mode *mode, bool lags,
                             const char *title, smi_figure *figure);

/** Each mode's ringdown with its envelope and fit. Lags are for correlations and signatures. */
void cli_draw_ringdowns(const sm_record *record, const sm_modes *modes, bool lags,
                        cli_result *result);

/** The panel of the fit to a mode's spectrum, which it must have. */
void cli_draw_spectrum_fit(const sm_record *record, const sm_mode *mode, const char *title,
                           smi_figure *figure);

/** The panel of a mode's shape, which it must have. */
sm_status cli_draw_shape(const sm_mode *mode, size_t channels, const char *title,
                         smi_figure *figure, sm_error *error);

typedef struct {
    const char *y_label;
    const double *values; /**< [curve × lines + line] */
    const char *const *names;
    size_t curves;
    size_t lines;
    double step_hz;
    sm_band range; /**< A high_hz of 0 shows the marked peaks and a little more. */
} cli_spectrum;

/** Spectra on a logarithmic axis, with peaks marked and reordered. Returns the range shown. */
sm_band cli_draw_spectrum(const cli_spectrum *spectrum, smi_peaks *peaks, smi_figure *figure);

/** The same, with the modes marked on the first curve. */
sm_status cli_draw_modes_on(const cli_spectrum *spectrum, const sm_modes *modes, smi_figure *figure,
                            sm_error *error);

/** "what [unit²/Hz]", for the unit that all channels share. */
void cli_density_label(const sm_record *record, sm_quantity to, const char *what,
                       char out[CLI_LABEL_SIZE]);

/**
 * "what [unit]" with a prefix that suits `size`, for lengths; "what [unit]" for other units.
 * Returns the factor to the unit shown.
 */
double cli_axis_label(const char *what, const char *unit, double size, char out[CLI_LABEL_SIZE]);

/** Names a mode by its frequency, since its place in the list need not be its order. */
void cli_mode_title(const sm_mode *mode, const char *more, char out[CLI_LABEL_SIZE]);

/** How many of `count` items get `panels_each` panels; warns if some are left out. */
size_t cli_items_drawn(size_t count, size_t panels_each, const char *items, cli_result *result);

#endif
