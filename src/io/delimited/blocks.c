/*
 * Reading a long text in blocks, on several threads. Threads read blocks ahead as if nothing odd
 * came before them; a block's rows are kept only once the reading in order has got to it and
 * agrees. So the result is that of one thread.
 */
#include "io/delimited/rows.h"

#include "core/text/digits.h"
#include "io/input.h"

/* Tiny blocks let a fuzzer's short inputs cross from one to the next. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define BLOCK_SIZE 64
#define BLOCKS 8
#define ALWAYS_AHEAD true
#else
#define BLOCK_SIZE 262144
#define BLOCKS 64 /* in a round, which is as much of the file as is in memory at a time */
#define ALWAYS_AHEAD false
#endif

typedef struct {
    smi_text text;
    size_t first_row; /* where its rows are stored until they are kept */
    size_t stop_row;
    smi_quick_run run; /* how far it was read ahead */
    smi_clock clocks[SMI_QUICK_CLOCKS];
    smi_clock after_first_row[SMI_QUICK_CLOCKS];
} text_block;

struct smi_text_blocks {
    smi_text_reader *reader;
    const char *end; /* of the lines that may be read quickly */
    size_t count;    /* of the blocks in this round */
    size_t next;
    text_block blocks[BLOCKS];
};

smi_text_blocks *smi_text_blocks_new(smi_text_reader *reader)
{
    smi_text_blocks *own = smi_alloc(1, sizeof *own);
    if (!own)
        return NULL;
    const smi_text text = reader->layout.data.rest;
    own->reader = reader;
    own->end = text.begin;
    if (reader->width <= SMI_MOST_CHANNELS && reader->clock_count <= SMI_QUICK_CLOCKS)
        own->end = text.end - smi_min(smi_text_size(text), SMI_SCAN_SLACK);
    while (own->end > text.begin && own->end[-1] != '\n')
        own->end--;
    return own;
}

static void copy_clocks(const smi_text_reader *reader, smi_clock *to, const smi_clock *from)
{
    memcpy(to, from, reader->clock_count * sizeof *to);
}

/* The clocks jump from the last kept row to the block, which mostly comes to the same. */
static void read_block_ahead(const smi_text_reader *reader, text_block *block)
{
    smi_quick_run run = {block->text, block->first_row, block->clocks, false};
    copy_clocks(reader, block->clocks, reader->clocks);
    smi_read_quickly(reader, &run, block->first_row + 1);
    copy_clocks(reader, block->after_first_row, block->clocks);
    smi_read_quickly(reader, &run, block->stop_row);
    block->run = run;
}

static sm_status read_ahead(smi_text_blocks *own, int threads, sm_error *error)
{
    smi_text_reader *reader = own->reader;
    text_block *blocks = own->blocks;
#pragma omp parallel for num_threads(threads)
    for (size_t b = 0; b < own->count; b++)
        blocks[b].stop_row = smi_min(smi_count_line_feeds(blocks[b].text),
                                     smi_text_size(blocks[b].text) / reader->layout.columns + 1);
    size_t row = reader->rows;
    for (size_t b = 0; b < own->count; b++) {
        blocks[b].first_row = row;
        row = blocks[b].stop_row += row;
    }
    SMI_TRY(smi_reserve_rows(reader, row, error));
#pragma omp parallel num_threads(threads)
    {
#pragma omp for schedule(dynamic) nowait
        for (size_t c = 0; c < reader->width; c++)
            smi_claim_pages(smi_stored_value(reader, reader->rows, c),
                            (row - reader->rows) * sizeof(double));
#pragma omp for schedule(dynamic)
        for (size_t b = 0; b < own->count; b++)
            read_block_ahead(reader, &blocks[b]);
    }
    return SM_OK;
}

static sm_status start_round(smi_text_blocks *own, const char *at, sm_error *error)
{
    const smi_text_reader *reader = own->reader;
    const char *const begin = at;
    if (reader->mapped)
        smi_release_pages((smi_text){reader->layout.data.rest.begin, at});
    for (own->count = own->next = 0; own->count < BLOCKS && at < own->end; own->count++) {
        const char *const least = at + smi_min(BLOCK_SIZE, (size_t)(own->end - at) - 1);
        const char *const feed = memchr(least, '\n', (size_t)(own->end - least));
        own->blocks[own->count] = (text_block){.text = {at, feed + 1}};
        at = feed + 1;
    }
    const int threads = smi_reading_threads((size_t)(at - begin));
    bool ahead = threads > 1 || ALWAYS_AHEAD;
    for (size_t c = 0; c < reader->clock_count; c++)
        ahead = ahead && reader->clocks[c].started;
    return ahead ? read_ahead(own, threads, error) : SM_OK;
}

/* At a block's start, reads its first row again; if the clocks agree, the others hold too. */
static void take_read_rows(const smi_text_reader *reader, const text_block *block,
                           smi_quick_run *run)
{
    /* Lines that end in CR alone were not counted, and their rows may have overwritten these. */
    if (run->row > block->first_row || block->run.row <= block->first_row)
        return;
    smi_read_quickly(reader, run, run->row + 1);
    bool agree = run->rest.begin > block->text.begin;
    for (size_t c = 0; c < reader->clock_count; c++)
        agree = agree && smi_clocks_agree(&run->clocks[c], &block->after_first_row[c]);
    if (!agree)
        return;
    const size_t second_row = block->first_row + 1;
    const size_t count = block->run.row - second_row;
    for (size_t c = 0; run->row < second_row && c < reader->width; c++)
        memmove(smi_stored_value(reader, run->row, c), smi_stored_value(reader, second_row, c),
                count * sizeof(double));
    copy_clocks(reader, run->clocks, block->clocks);
    run->rest = block->run.rest;
    run->row += count;
    run->has_lost_cells = block->run.has_lost_cells;
}

sm_status smi_read_blocks(smi_text_blocks *own, smi_lines *lines, sm_error *error)
{
    smi_text_reader *reader = own->reader;
    while (lines->rest.begin < own->end) {
        const char *const at = lines->rest.begin;
        while (own->next < own->count && own->blocks[own->next].text.end <= at)
            own->next++;
        if (own->next == own->count)
            SMI_TRY(start_round(own, at, error));
        const text_block *block = &own->blocks[own->next];
        smi_quick_run run = {{at, block->text.end}, reader->rows, reader->clocks, false};
        if (at == block->text.begin)
            take_read_rows(reader, block, &run);
        smi_read_quickly(reader, &run, reader->capacity);

        const size_t count = run.row - reader->rows;
        SMI_TRY(smi_keep_rows(reader, lines->number + 1, count, error));
        reader->table->has_lost_cells |= run.has_lost_cells;
        lines->rest.begin = run.rest.begin;
        lines->number += count;
        if (run.rest.begin < run.rest.end)
            break;
    }
    return SM_OK;
}
