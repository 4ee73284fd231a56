// Blocks of memory. Where Linux offers huge pages, large blocks ask for them: tables are probed at
// random, and with small pages most of that time goes on translating addresses.
#include "terms/values.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

_Thread_local jmp_buf *on_lack_of_memory;

void lack_of_memory(void) { longjmp(*on_lack_of_memory, 1); }

#ifdef MADV_HUGEPAGE

#define PAGE ((uintptr_t)4096)
#define HUGE_PAGE ((uintptr_t)2 << 20)
#define ORDINARY_ARENAS 4 // a small program would only waste time clearing a huge page

// The advice covers the whole of the block's mapping, which could not be grown in place if split.
static void prefer_huge_pages(void *block, size_t size) {
    uintptr_t start = (uintptr_t)block & ~(PAGE - 1);
    if (size >= 2 * HUGE_PAGE) {
        madvise((void *)start, (uintptr_t)block + size - start, MADV_HUGEPAGE);
    }
}

static PyObjectArenaAllocator usual_arenas;

// An arena is half of a huge page. The usual allocator frees it, by unmapping it.
static void *allocate_arena(void *context, size_t size) {
    static size_t count;
    static char *other_half;
    char *arena = other_half;
    if (2 * size != HUGE_PAGE || ++count <= ORDINARY_ARENAS) {
        return usual_arenas.alloc(context, size);
    }
    other_half = NULL;
    if (arena) return arena;
    char *wide = usual_arenas.alloc(context, 2 * HUGE_PAGE);
    if (wide == NULL) return usual_arenas.alloc(context, size);
    size_t before = -(uintptr_t)wide & (HUGE_PAGE - 1);
    if (before) munmap(wide, before);
    munmap(wide + before + HUGE_PAGE, HUGE_PAGE - before);
    madvise(wide + before, HUGE_PAGE, MADV_HUGEPAGE);
    other_half = wide + before + size;
    return wide + before;
}

void use_huge_pages_for_objects(void) {
    if (usual_arenas.alloc) return;
    PyObject_GetArenaAllocator(&usual_arenas);
    PyObjectArenaAllocator own = {usual_arenas.ctx, allocate_arena, usual_arenas.free};
    PyObject_SetArenaAllocator(&own);
}

#else

static void prefer_huge_pages(void *Py_UNUSED(block), size_t Py_UNUSED(size)) {}
void use_huge_pages_for_objects(void) {}

#endif

void *allocate(size_t count, size_t size) {
    void *block = PyMem_Calloc(count, size);
    if (block == NULL) lack_of_memory();
    prefer_huge_pages(block, count * size);
    return block;
}

void *reallocate(void *block, size_t count, size_t size) {
    block = count > PY_SSIZE_T_MAX / size ? NULL : PyMem_Realloc(block, count * size);
    if (block == NULL) lack_of_memory();
    prefer_huge_pages(block, count * size);
    return block;
}

void grow_buffer(Buffer *buffer) {
    size_t capacity = buffer->capacity + buffer->capacity / 2 + 8;
    buffer->items = reallocate(buffer->items, capacity, sizeof(Value));
    buffer->capacity = capacity;
}
