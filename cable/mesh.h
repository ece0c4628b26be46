/*
 * A cable as a few elements of high degree, in units of its length, mass and tension.
 *
 * The unknown is the slope, a continuous polynomial on each element. Unlike the displacement, it
 * keeps the stiffness matrix well conditioned when the elements' lengths differ by many orders.
 * Fields are held as Legendre series, so that every integral is a weighted sum of coefficients.
 */
#ifndef SMI_MESH_H
#define SMI_MESH_H

#include "core/base.h"

#include <staymodal/cable.h>

/* Two sockets and the free length, each with a boundary layer at either end of a middle element. */
#define SMI_MOST_SEGMENTS 3
#define SMI_SEGMENT_ELEMENTS 3
#define SMI_MOST_ELEMENTS (SMI_MOST_SEGMENTS * SMI_SEGMENT_ELEMENTS)

/* The first unknowns are the displacements of the two ends. The slopes at the nodes follow. */
#define SMI_FIRST_SLOPE 2

typedef struct {
    double length, mass, stiffness;
} smi_segment;

typedef struct {
    smi_segment part;
    size_t degree;       /* Of the slope. */
    size_t first_bubble; /* Among the unknowns; there are degree - 1. */
    size_t first_term;   /* In a field; there are degree + 2. */
} smi_element;

typedef struct {
    smi_element elements[SMI_MOST_ELEMENTS];
    size_t element_count;
    size_t closing;  /* The element whose first bubble brings the displacement to the upper end. */
    bool carried[2]; /* The slopes in this socket count from the pin's, which turns it rigidly. */
    size_t unknowns;
    size_t terms;
    /* To the ground. INFINITY holds it at 0. */
    double spring[SMI_FIRST_SLOPE + SMI_MOST_ELEMENTS + 1];
} smi_mesh;

typedef enum {
    SMI_DISPLACEMENT,
    SMI_SLOPE,
    SMI_CURVATURE,
    SMI_FIELDS
} smi_field;

static inline sm_status smi_unsolvable(sm_error *error)
{
    return SMI_FAIL(error, SM_ENUMERIC,
                    "the cable's lengths, masses and stiffnesses are too far apart to find its "
                    "modes; check their units");
}

/** Fine enough for so many modes. */
sm_status smi_mesh_make(const sm_cable *cable, size_t modes, smi_mesh *grid, sm_error *error);

/** The three fields of one unknown, into zeroed memory. */
void smi_mesh_expand(const smi_mesh *grid, size_t unknown, double *fields);

/** What holds an unknown to the ground. */
double smi_mesh_spring(const smi_mesh *grid, size_t unknown);

/** False if it is held, or follows from the others. */
bool smi_mesh_is_free(const smi_mesh *grid, size_t unknown);

/** The integral of the square of the Legendre polynomial of degree k over an element. */
double smi_element_norm(const smi_element *item, size_t k);

/** Of the product of two fields, over the length. */
double smi_mesh_integral(const smi_mesh *grid, const double *a, const double *b);

/** Of a field, at a position from 0 to 1. */
double smi_mesh_value(const smi_mesh *grid, const double *series, double position);

#endif
