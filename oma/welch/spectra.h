/* How spectra are stored, and what the modal methods need of them beyond the public interface. */
#ifndef SMI_SPECTRA_H
#define SMI_SPECTRA_H

#include "oma/peaks.h"

#include <staymodal/welch.h>

#include <complex.h>

#define SMI_TILE ((size_t)8) /**< Lines: the widest vector, and a whole cache line. */

/** Some lines of a complex spectrum. Cross-spectra are kept as [tile][pair], padded with zeros. */
typedef struct {
    double re[SMI_TILE];
    double im[SMI_TILE];
} smi_tile;

/** The place of channels a < b among the pairs. smi_pair(0, channels) is their number. */
static inline size_t smi_pair(size_t a, size_t b)
{
    return b * (b - 1) / 2 + a;
}

/** The tiles of all pairs that hold a line, or would hold it. */
static inline smi_tile *smi_spectra_tiles(const sm_spectra *spectra, size_t line)
{
    return (smi_tile *)spectra->cross + line / SMI_TILE * smi_pair(0, spectra->channels);
}

/**
 * Spectra with only their sizes set. The densities are zeroed, the cross-spectra not. Owned by the
 * caller; NULL if memory runs out.
 */
sm_spectra *smi_spectra_new(size_t lines, size_t channels, bool cross);

/** Element (a, b) of the matrix G = E[X Xᴴ], whose singular vectors are mode shapes. */
double complex smi_spectra_element(const sm_spectra *spectra, size_t a, size_t b, size_t line);

/** Multiplies all lines, or one, by a factor. */
void smi_spectra_scale(const sm_spectra *spectra, double scale);
void smi_spectra_scale_line(const sm_spectra *spectra, size_t line, double scale);

/** Turns a record's spectra into those of another motion, unless `to` is SM_OTHER_QUANTITY. */
void smi_spectra_convert(const sm_spectra *spectra, const sm_record *record, sm_quantity to);

/** φᴴ G φ at each line, for a shape φ laid out as in sm_mode. */
void smi_spectra_project(const sm_spectra *spectra, const double *shape, double *out);

/** Describes `values`, one for each line, as having the statistics of these spectra. */
smi_density smi_spectra_density(const sm_spectra *spectra, const double *values);

/** How many times the default segment fits into a record. */
#define SMI_USUAL_PARTS 8

/** A segment that fits `parts` times into the record, transforms fast and keeps memory bounded. */
size_t smi_segment_for(const sm_record *record, size_t parts);

/** The same, with this bound on segment × channels². */
size_t smi_segment_within(const sm_record *record, size_t parts, size_t budget);

#endif
