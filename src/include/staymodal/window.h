/* Data windows for spectra. */
#ifndef STAYMODAL_WINDOW_H
#define STAYMODAL_WINDOW_H

/** As scipy.signal.get_window defines them. */
typedef enum {
    SM_WINDOW_HANN,
    SM_WINDOW_HAMMING,
    SM_WINDOW_BLACKMAN,
    SM_WINDOW_BLACKMAN_HARRIS,
    SM_WINDOW_FLAT_TOP,
    SM_WINDOW_BARTLETT,
    SM_WINDOW_RECTANGULAR
} sm_window;

#endif
