/* A folder's record of what runs have written in it, and the lock against a second run.

   Lines are only added, and each before the change that it announces, so that it holds wherever a
   run is killed. A checkpoint keeps the ledger's length.

     /file SIZE CRC TIME NAME   NAME holds these bytes, written at this simulated time
     /open SIZE CRC TIME NAME   the same, and rows may follow them
     /gone NAME                 NAME is no longer the run's
     /part NAME                 NAME is a pending file's scratch file
     /note KEY<tab>VALUE        what a resume compares; in VALUE a tab stands for a line break
     NAME                       release 1 created NAME, and kept no checksum */
#ifndef HOST_RUN_LEDGER_H
#define HOST_RUN_LEDGER_H

#include "base/error.h"
#include "base/memory.h"
#include "setup/digest.h"

#include <stdio.h>

#define LEDGER_FILE ".scree-files"
#define SCRATCH_PREFIX ".scree-"

typedef enum { ENTRY_GONE, ENTRY_LISTED, ENTRY_SEALED, ENTRY_OPEN, ENTRY_SCRATCH } EntryKind;

typedef struct {
    char *name; /* first, for the search */
    char *path;
    EntryKind kind;
    uint64_t born, touched; /* the ledger's length when the file was first and last written */
    double time;
    Digest digest;
    Digest earlier; /* the last one before it that has the size which the file was found with */
    uint64_t found_size;

    bool is_log, is_unsynced;
    bool is_ahead; /* written after the checkpoint that the run went on from */
    uint64_t kept; /* of a log that is ahead: its length at that checkpoint */
} LedgerEntry;

typedef struct {
    char *key, *value;
    uint64_t place;
} Note;

/* All zeros, but for the folder, is an empty one. */
typedef struct {
    const char *folder;
    FILE *file; /* NULL until it is locked */
    uint64_t length;
    ARRAY(LedgerEntry *) entries; /* in the order of their first lines */
    ARRAY(Note) notes;
    void *tree;
} Ledger;

typedef enum {
    FILE_ABSENT,
    FILE_OURS,    /* as the run left it */
    FILE_EMPTIED, /* the run's, but there is nothing left to lose */
    FILE_CHANGED,
    FILE_FOREIGN
} Standing;

/* Locks and reads it. Without `create`, a folder that has none is left as it is. */
bool ledger_open(Ledger *ledger, bool create, Error *error);
void ledger_read(Ledger *ledger); /* without locking it, and not to add to it */
void ledger_close(Ledger *ledger);

/* One that is new has the kind ENTRY_GONE. */
LedgerEntry *ledger_entry(Ledger *ledger, const char *name);

/* Reads the file, to compare it. */
Standing entry_standing(const LedgerEntry *entry);

/* The latest simulated time of the files that are there, or minus infinity. */
double ledger_latest_time(const Ledger *ledger);

/* These add a line. */
bool ledger_record(Ledger *ledger, LedgerEntry *entry, EntryKind kind, Digest digest, double time,
                   Error *error);
bool ledger_note(Ledger *ledger, const char *key, const char *value, Error *error);

/* The value as it stood when the ledger had this length, or NULL. */
const char *ledger_recall(const Ledger *ledger, const char *key, uint64_t length);

/* With 0 it forgets everything. A greater length pads one that has lost its end. */
bool ledger_resize(Ledger *ledger, uint64_t length, Error *error);

/* Whether a name is of a file in the folder, and fits on a line. */
bool stays_inside(const char *name);

#endif
