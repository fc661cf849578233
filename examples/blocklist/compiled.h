/* Saves a set in a file, and maps it back. */
#ifndef BLOCKLIST_COMPILED_H
#define BLOCKLIST_COMPILED_H

#include <bmsearch.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../common/trouble.h"

/* Whether it is a regular file that starts as every saved set does. */
static bool is_compiled(const char *path) {
    static const char magic[] = "\x89" "BMSET";
    char start[sizeof magic - 1];
    struct stat file;
    int fd = stat(path, &file) == 0 && S_ISREG(file.st_mode) ? open(path, O_RDONLY) : -1;
    if (fd < 0) return false;
    bool has_magic = read(fd, start, sizeof start) == sizeof start && !memcmp(start, magic, sizeof start);
    close(fd);
    return has_magic;
}

static bool write_all(int fd, const char *bytes, size_t len) {
    while (len > 0) {
        ssize_t written = write(fd, bytes, len);
        if (written < 0 && errno != EINTR) return false;
        if (written > 0) bytes += written, len -= (size_t)written;
    }
    return true;
}

/* Those of the file that is being replaced, or else those of a new one. */
static mode_t permissions_for(const char *path) {
    struct stat old;
    mode_t mask = umask(0);
    umask(mask);
    if (stat(path, &old) != 0) return 0666 & ~mask;
    /* A slip such as "-o a.txt b.txt" must not destroy a list. */
    if (!is_compiled(path) && (old.st_size > 0 || !S_ISREG(old.st_mode))) fail(path, "exists, and is not a compiled list");
    return old.st_mode & 0777;
}

/* Writes a new file, and renames it over the old. So a program that has mapped the old one goes on
 * undisturbed, and a failure or a crash leaves it whole. */
static void save_compiled(const bmsearch_set *set, const char *path) {
    mode_t permissions = permissions_for(path);
    ptrdiff_t size = bmsearch_set_save(set, NULL, 0);
    if (size < 0) fail(path, bmsearch_status_message(size));
    char *image = reallocate(NULL, (size_t)size);
    bmsearch_set_save(set, image, (size_t)size);

    static const char suffix[] = ".XXXXXX";
    char *temporary = strcat(strcpy(reallocate(NULL, strlen(path) + sizeof suffix), path), suffix);
    int fd = mkstemp(temporary);
    if (fd < 0) fail(path, strerror(errno));
    if (!write_all(fd, image, (size_t)size) || fchmod(fd, permissions) || fsync(fd) || close(fd) || rename(temporary, path)) {
        int error = errno;
        unlink(temporary);
        fail(path, strerror(error));
    }
    free(temporary);
    free(image);
}

/* The mapping lasts until the program ends. Every process that maps the file shares its pages. */
static bmsearch_set *load_compiled(const char *path) {
    struct stat file;
    int fd = open(path, O_RDONLY);
    if (fd < 0 || fstat(fd, &file)) fail(path, strerror(errno));
    if (!S_ISREG(file.st_mode)) fail(path, "is not a regular file, so it cannot be mapped");
    if (!is_compiled(path)) fail(path, "is not a compiled list; make one with -o");
    if ((uintmax_t)file.st_size > PTRDIFF_MAX) fail(path, strerror(EFBIG));
    const void *image = mmap(NULL, (size_t)file.st_size, PROT_READ, MAP_SHARED, fd, 0);
    if (image == MAP_FAILED) fail(path, strerror(errno));
    close(fd);

    bmsearch_set *set;
    int status = bmsearch_set_load(image, (size_t)file.st_size, 0, &set);
    if (status == BMSEARCH_ERROR_UNSUPPORTED) fail(path, "needs a later release, or a library with Unicode");
    if (status < 0) fail(path, bmsearch_status_message(status));
    if (status == BMSEARCH_REBUILT) complain(path, "is from another release or CPU; compile it again to start more quickly");
    return set;
}

#endif
