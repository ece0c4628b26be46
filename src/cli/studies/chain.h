/*
 * What a study runs for each case: a command, or several of which each hands its record to the
 * next. It is a JSON array, so that a case is a changed copy:
 *
 *   [{"command": 3, "files": ["a.ini"], "options": {"seed": "3"}}, {"command": 8, ...}]
 *
 * A command is its place in the list of commands. A flag's value is true. The texts are the bytes
 * of the command line, and need not be UTF-8.
 */
#ifndef CLI_CHAIN_H
#define CLI_CHAIN_H

#include "cli/command.h"

/** Reads commands with "--" between them. Release `out` with json_decref() whatever the status. */
sm_status cli_chain_parse(const char *const *words, size_t count, json_t **out, sm_error *error);

/** The command at a place in the chain, from 0. */
cli_command cli_chain_command(const json_t *chain, size_t stage);

/** The options or the files of that command, borrowed. */
json_t *cli_chain_options(const json_t *chain, size_t stage);
json_t *cli_chain_files(const json_t *chain, size_t stage);

/** That command's arguments. Follow with cli_arguments_clear() whatever the status. */
sm_status cli_chain_arguments(const json_t *chain, size_t stage, cli_arguments *out,
                              sm_error *error);

/** Refuses a chain that no input could make work. */
sm_status cli_chain_check(const json_t *chain, sm_error *error);

/**
 * Runs it, writing only the files that it names.
 *
 * @param source   For the first command; may be NULL.
 * @param[out] out The last result, with the warnings of all; clear it whatever the status.
 */
sm_status cli_chain_run(const json_t *chain, const cli_source *source, smi_document *out,
                        sm_error *error);

/** What the {NAME} at the start of a text stands for; NULL if it starts with none of `names`. */
const char *cli_chain_placeholder(const char *text, const json_t *names);

bool cli_chain_has_placeholder(const json_t *chain);

/* The rest give new values, or NULL if memory runs out. */

json_t *cli_chain_copy(const json_t *chain);

/** A copy with the text of that field of `names` for each {NAME} in an option. */
json_t *cli_chain_fill(const json_t *chain, const json_t *names);

/** The paths of the files that it reads, or that it writes. */
json_t *cli_chain_paths(const json_t *chain, bool written);

/** Sixteen hexadecimal digits that differ between chains, whatever the order of their options. */
json_t *cli_chain_id(const json_t *chain, const char *salt);

#endif
