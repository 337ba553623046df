/*
 * The running daemon's journal: a file in memory that takes each change before anyone is told of
 * it. It has only kill -9 to survive, so it need not be on a disk that could make the loop wait.
 */
#pragma once

#include "daemon/state_dir.h"

struct journal;

/* `runtime_directory` may be NULL. Should it be of no use, `state_directory` has to serve. */
struct journal *journal_new(struct state *state, const char *runtime_directory,
			    const char *state_directory);
/* Leaves the file for the next daemon. */
void journal_free(struct journal *journal);

/* Loads what a daemon left that ran on the state directory as `stamp` finds it. */
bool journal_load(struct journal *journal, const struct state_stamp *stamp, struct error *error);
/* Makes it the journal of `stamp`, and removes those of the same directory's earlier stamps. */
void journal_follow(struct journal *journal, const struct state_stamp *stamp);
/* Removes the file, once the state directory has all that it holds. */
void journal_remove(struct journal *journal);

/* Appends the changes since the last call. After a failure they wait for journal_restart(). */
void journal_append(struct journal *journal);
/* Writes the file anew, with everything. */
void journal_restart(struct journal *journal);
/* An errno, or 0. */
int journal_failure(const struct journal *journal);
const char *journal_directory(const struct journal *journal);
