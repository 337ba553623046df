/* A .wgbp file is a 7-Zip archive that holds a .wgb file. */
#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "util/bytes.h"
#include "wgb/internal.h"

#define SIGNATURE "7z\xBC\xAF\x27\x1C"
/* The fixed header at the start says where the list of files is, which ends the archive. */
#define HEADER_BYTES 32
#define LIST_OFFSET_AT 12
#define LIST_SIZE_AT 20
#define MAX_FILES 10000

bool wgb_is_archive(const void *bytes, size_t size)
{
	return size > 0 && memcmp(bytes, SIGNATURE, MIN(size, strlen(SIGNATURE))) == 0;
}

static uint64_t le_get_64(const uint8_t *bytes)
{
	return (uint64_t)le_get(bytes + 4, 4) << 32 | le_get(bytes, 4);
}

/* libarchive's errors do not tell this from other damage. */
static bool is_cut_short(const uint8_t *bytes, size_t size)
{
	if (size < HEADER_BYTES)
		return true;

	uint64_t offset = le_get_64(bytes + LIST_OFFSET_AT);
	size_t rest = size - HEADER_BYTES;

	return offset > rest || le_get_64(bytes + LIST_SIZE_AT) > rest - offset;
}

static bool refuse_archive(struct archive *archive, struct error *error)
{
	const char *why = archive_error_string(archive);

	if (archive_read_has_encrypted_entries(archive) > 0)
		return error_set(error, ERROR_FAILED,
				 "the archive is encrypted; unpack it with 7-Zip, and import "
				 "its " ARCHIVED_PROJECT);
	if (archive_errno(archive) == ENOMEM)
		return error_set(error, ERROR_FAILED, "the archive asks for too much memory");
	return error_set(error, ERROR_FAILED,
			 "the archive is damaged, or packed by an unknown method%s%s",
			 why ? ": " : "", why ? why : "");
}

/* The name is NULL if the locale cannot spell it. Windows ignores its letter case. */
static bool is_project(struct archive_entry *entry)
{
	const char *name = archive_entry_pathname(entry);

	if (name && strncmp(name, "./", 2) == 0)
		name += 2;
	return name && strcasecmp(name, ARCHIVED_PROJECT) == 0 &&
	       archive_entry_filetype(entry) == AE_IFREG;
}

/*
 * The files before the project count towards the limit, because they are unpacked to reach it.
 * libarchive gives no more of a file than the size that is listed for it.
 */
static bool find_project(struct archive *archive, struct error *error)
{
	uint64_t room = WGB_MAX_BYTES;
	struct archive_entry *entry;
	int result;

	while ((result = archive_read_next_header(archive, &entry)) != ARCHIVE_EOF) {
		if (result != ARCHIVE_OK && result != ARCHIVE_WARN)
			return refuse_archive(archive, error);
		if (archive_file_count(archive) > MAX_FILES)
			return error_set(error, ERROR_FAILED,
					 "the archive holds more than the limit of %d files",
					 MAX_FILES);
		if ((uint64_t)archive_entry_size(entry) > room)
			return wgb_refuse_size(error);
		if (is_project(entry))
			return true;
		room -= (uint64_t)archive_entry_size(entry);
	}
	return error_set(error, ERROR_FAILED,
			 NOT_A_PROJECT ": the archive holds no " ARCHIVED_PROJECT);
}

static bool read_entry(struct archive *archive, struct buffer *out, struct error *error)
{
	char chunk[16384];
	la_ssize_t size;

	while ((size = archive_read_data(archive, chunk, sizeof(chunk))) > 0)
		buffer_add(out, chunk, (size_t)size);
	return size == 0 || refuse_archive(archive, error);
}

static void free_archive(struct archive **archive)
{
	archive_read_free(*archive);
}

bool wgb_extract(const void *bytes, size_t size, struct buffer *out, struct error *error)
{
	CLEANUP(free_archive) struct archive *archive = archive_read_new();

	if (!archive)
		abort();
	if (is_cut_short(bytes, size))
		return error_set(error, ERROR_FAILED, CUT_SHORT);
	if (archive_read_support_format_7zip(archive) != ARCHIVE_OK ||
	    archive_read_open_memory(archive, bytes, size) != ARCHIVE_OK)
		return refuse_archive(archive, error);
	return find_project(archive, error) && read_entry(archive, out, error);
}
