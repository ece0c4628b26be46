/*
 * Sums of the products of transforms, for all pairs of channels.
 * At each line this is a matrix product Xᴴ X, but one too small for BLAS to be quick, so the
 * vectors run across the lines. The transforms outgrow the cache. They are laid out in the order in
 * which they are multiplied, since memory gives one stream three times as fast as it gives many.
 */
#include "oma/welch/welch.h"

#include "core/base.h"

#include <string.h>

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define X86
#define FUSED __attribute__((target("avx2,fma")))
#endif

size_t smi_transform_bytes(size_t lines)
{
    return smi_parts(lines, SMI_TILE) * sizeof(smi_tile);
}

/* Where it can, it writes past the cache, which would first fetch what is to be overwritten. */
static inline void put_tile(const double *values, smi_tile *out)
{
#ifdef X86
#pragma GCC unroll 4
    for (size_t k = 0; k < SMI_TILE; k += 2)
        _mm_stream_pd(out->re + k, _mm_set_pd(values[2 * k + 2], values[2 * k]));
#pragma GCC unroll 4
    for (size_t k = 0; k < SMI_TILE; k += 2)
        _mm_stream_pd(out->im + k, _mm_set_pd(values[2 * k + 3], values[2 * k + 1]));
#else
    for (size_t k = 0; k < SMI_TILE; k++) {
        out->re[k] = values[2 * k];
        out->im[k] = values[2 * k + 1];
    }
#endif
}

void smi_transforms_put(smi_transforms transforms, size_t channel, size_t segment,
                        const double complex *values, size_t lines)
{
    const size_t step = transforms.channels * transforms.segments;
    smi_tile *out = transforms.tiles + channel * transforms.segments + segment;
    const size_t whole = lines / SMI_TILE;
    for (size_t i = 0; i < whole; i++)
        put_tile((const double *)(values + i * SMI_TILE), out + i * step);
    if (lines % SMI_TILE > 0) {
        double last[2 * SMI_TILE] = {0};
        memcpy(last, values + whole * SMI_TILE, lines % SMI_TILE * sizeof *values);
        put_tile(last, out + whole * step);
    }
#ifdef X86
    _mm_sfence();
#endif
}

static SMI_INLINE void add_power(const smi_tile *x, size_t segments, size_t count, double *density)
{
    double power[SMI_TILE] = {0};
    for (size_t s = 0; s < segments; s++) {
#pragma omp simd
        for (size_t k = 0; k < SMI_TILE; k++)
            power[k] += x[s].re[k] * x[s].re[k] + x[s].im[k] * x[s].im[k];
    }
#pragma omp simd
    for (size_t k = 0; k < count; k++)
        density[k] += power[k];
}

SMI_VECTORISED static void add_powers(smi_transforms transforms, const smi_tile *tiles, size_t line,
                                      const sm_spectra *spectra)
{
    for (size_t c = 0; c < transforms.channels; c++) {
        double *density = spectra->density + c * spectra->lines + line;
        add_power(tiles + c * transforms.segments, transforms.segments,
                  smi_min(SMI_TILE, spectra->lines - line), density);
        SMI_PREFETCH(density + 2 * SMI_TILE);
    }
}

void smi_add_pairs_plainly(smi_transforms transforms, const smi_tile *tiles, smi_tile *sums)
{
    const size_t segments = transforms.segments;
    for (size_t b = 0; b < transforms.channels; b++)
        for (size_t a = 0; a < b; a++) {
            const smi_tile *x = tiles + a * segments;
            const smi_tile *y = tiles + b * segments;
            smi_tile sum = sums[smi_pair(a, b)];
            for (size_t s = 0; s < segments; s++)
#pragma omp simd
                for (size_t k = 0; k < SMI_TILE; k++) {
                    sum.re[k] += x[s].re[k] * y[s].re[k] + x[s].im[k] * y[s].im[k];
                    sum.im[k] += x[s].re[k] * y[s].im[k] - x[s].im[k] * y[s].re[k];
                }
            sums[smi_pair(a, b)] = sum;
        }
}

#ifdef X86
/* Half a tile. */
typedef struct {
    __m256d re;
    __m256d im;
} half;

FUSED static SMI_INLINE half load(const smi_tile *tile, size_t k)
{
    half value = {_mm256_load_pd(tile->re + k), _mm256_load_pd(tile->im + k)};
    __asm__("" : "+x"(value.re), "+x"(value.im)); /* or GCC loads them again for each use */
    return value;
}

FUSED static SMI_INLINE void store(half low, half high, smi_tile *tile)
{
    _mm256_store_pd(tile->re, low.re);
    _mm256_store_pd(tile->im, low.im);
    _mm256_store_pd(tile->re + 4, high.re);
    _mm256_store_pd(tile->im + 4, high.im);
}

/* sum + conj(x) y */
FUSED static SMI_INLINE half add_product(half sum, half x, half y)
{
    return (half){_mm256_fmadd_pd(x.im, y.im, _mm256_fmadd_pd(x.re, y.re, sum.re)),
                  _mm256_fnmadd_pd(x.im, y.re, _mm256_fmadd_pd(x.re, y.im, sum.im))};
}

/* For one channel x or two. Meanwhile fetches a line of `ahead` for each segment. */
FUSED static SMI_INLINE void add_block(bool two, const smi_tile *x, const smi_tile *y,
                                       size_t segments, const double *ahead, smi_tile *sums)
{
    half sum[4] = {load(sums, 0), load(sums, 4), load(sums + two, 0), load(sums + two, 4)};
    for (size_t s = 0; s < segments; s++) {
        SMI_PREFETCH(ahead + s * SMI_TILE);
        const half low = load(y + s, 0);
        const half high = load(y + s, 4);
        sum[0] = add_product(sum[0], load(x + s, 0), low);
        sum[1] = add_product(sum[1], load(x + s, 4), high);
        if (two) {
            sum[2] = add_product(sum[2], load(x + segments + s, 0), low);
            sum[3] = add_product(sum[3], load(x + segments + s, 4), high);
        }
    }
    store(sum[0], sum[1], sums);
    if (two)
        store(sum[2], sum[3], sums + 1);
}

/* smi_add_pairs_plainly(), while the tiles and sums of the next lines come from memory. */
FUSED static void add_pairs_fused(smi_transforms transforms, const smi_tile *tiles, bool last,
                                  smi_tile *sums)
{
    const size_t segments = transforms.segments;
    const smi_tile *next = tiles + (last ? 0 : transforms.channels * segments);
    const size_t pairs = last ? 0 : smi_pair(0, transforms.channels);
    size_t block = 0;
    for (size_t b = 0; b < transforms.channels; b++)
        for (size_t a = 0; a < b; a += 2, block++) {
            const double *ahead = (const double *)next +
                                  smi_min(block, 2 * transforms.channels - 1) * segments * SMI_TILE;
            const smi_tile *x = tiles + a * segments;
            smi_tile *own = sums + smi_pair(a, b);
            SMI_PREFETCH(own[pairs].re);
            SMI_PREFETCH(own[pairs].im);
            if (a + 1 < b) {
                SMI_PREFETCH(own[pairs + 1].re);
                SMI_PREFETCH(own[pairs + 1].im);
                add_block(true, x, tiles + b * segments, segments, ahead, own);
            } else {
                add_block(false, x, tiles + b * segments, segments, ahead, own);
            }
        }
}
#endif

void smi_add_products(smi_transforms transforms, size_t first, size_t stop,
                      const sm_spectra *spectra)
{
    const size_t size = transforms.channels * transforms.segments;
    for (size_t line = first; line < stop; line += SMI_TILE) {
        const smi_tile *tiles = transforms.tiles + line / SMI_TILE * size;
        smi_tile *sums = smi_spectra_tiles(spectra, line);
        add_powers(transforms, tiles, line, spectra);
#ifdef X86
        if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
            add_pairs_fused(transforms, tiles, line + SMI_TILE >= spectra->lines, sums);
        else
#endif
            smi_add_pairs_plainly(transforms, tiles, sums);
    }
}
