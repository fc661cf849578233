/* Include this first. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../check.h"

/* Zero pages, which take memory only once written, between two unreadable ones. `len` is a
 * multiple of the page size, and `sharing` is MAP_PRIVATE or MAP_SHARED. */
static inline char *guarded_pages(size_t len, int sharing) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, len + 2 * page, PROT_NONE, sharing | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(pages != MAP_FAILED && mprotect(pages + page, len, PROT_READ | PROT_WRITE) == 0);
    return pages + page;
}

static inline int count_match(void *count, uint64_t offset) { return (void)offset, ++*(ptrdiff_t *)count, 0; }
