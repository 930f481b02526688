/* A stand-in for the CUDA runtime that takes each liberty a card may take. Queued work is done
 * only when it is waited for, new memory holds rubbish, and the host cannot touch the card's. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/fail.h"
#include "emulator.h"

#if defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) (void)(start)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) (void)(start)
#endif

/* The limits are those of every compute capability since 5.0. */
enum { MOST_BLOCK_DEPTH = 64, MOST_GRID_HEIGHT = 65535, MOST_SHARED = 48 * 1024 };
_Static_assert(sizeof(tt_job) <= 4096, "a kernel's parameters must fit in 4 KB");

enum { MOST_REGIONS = 64, MOST_STREAMS = 4, PINNED = -1, RUBBISH = 0xff };

typedef struct {
    char *start;
    size_t size, span; /* the span is whole pages, and a closed page follows it */
    int card;          /* or PINNED */
} region;

/* A launch, or else a copy. */
typedef struct {
    void (*kernel)(tt_job);
    tt_job job;
    dim3 grid, block;
    void *to;
    const void *from;
    size_t size;
} task;

struct CUstream_st {
    bool exists;
    int card;
    task *tasks;
    size_t count, capacity;
};

emulator_state emulator;

static region regions[MOST_REGIONS];
static struct CUstream_st streams[MOST_STREAMS];
static _Thread_local int current_card;

static size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

static void protect(const region *memory, bool is_open)
{
    if (mprotect(memory->start, memory->span, is_open ? PROT_READ | PROT_WRITE : PROT_NONE) != 0)
        abort();
}

static void protect_card(int card, bool is_open)
{
    for (int k = 0; k < MOST_REGIONS; k++)
        if (regions[k].start && regions[k].card == card)
            protect(&regions[k], is_open);
}

static region *region_of(const void *start, size_t size, int card)
{
    for (region *memory = regions; memory < regions + MOST_REGIONS; memory++) {
        const uintptr_t offset = (uintptr_t)start - (uintptr_t)memory->start;
        if (memory->start && memory->card == card && offset < memory->size &&
            size <= memory->size - offset)
            return memory;
    }
    return NULL;
}

static cudaError_t allocate(void **start, size_t size, int card)
{
    region *memory = regions;
    while (memory < regions + MOST_REGIONS && memory->start)
        memory++;
    if (memory == regions + MOST_REGIONS ||
        (card != PINNED && size + emulator.memory_used > emulator.memory))
        return cudaErrorMemoryAllocation;
    const size_t page = page_size(), span = (size + page - 1) / page * page;
    const int zeros = open("/dev/zero", O_RDONLY);
    void *pages = mmap(NULL, span + page, PROT_NONE, MAP_PRIVATE, zeros, 0);
    close(zeros);
    if (pages == MAP_FAILED)
        return cudaErrorMemoryAllocation;
    *memory = (region){pages, size, span, card};
    protect(memory, true);
    memset(pages, RUBBISH, span);
    ASAN_POISON_MEMORY_REGION(memory->start + size, span - size);
    protect(memory, card == PINNED);
    emulator.memory_used += card == PINNED ? 0 : size;
    emulator.allocations++;
    *start = pages;
    return cudaSuccess;
}

/* A real free may or may not wait for queued work. Here such work would crash. */
static cudaError_t release(void *start, int card)
{
    region *memory = region_of(start, 0, card);
    if (!memory || memory->start != start)
        return cudaErrorInvalidValue;
    ASAN_UNPOISON_MEMORY_REGION(memory->start + memory->size, memory->span - memory->size);
    munmap(start, memory->span + page_size());
    emulator.memory_used -= card == PINNED ? 0 : memory->size;
    emulator.allocations--;
    memory->start = NULL;
    return cudaSuccess;
}

void emulator_reset(void)
{
    for (int k = 0; k < MOST_REGIONS; k++)
        if (regions[k].start)
            release(regions[k].start, regions[k].card);
    for (int k = 0; k < MOST_STREAMS; k++)
        free(streams[k].tasks);
    memset(streams, 0, sizeof streams);
    current_card = 0;
    emulator = (emulator_state){.driver_version = CUDART_VERSION, .cards = 1, .memory = 1u << 30};
}

static size_t setting(const char *name, size_t otherwise)
{
    const char *text = getenv(name);
    return text ? strtoul(text, NULL, 10) : otherwise;
}

__attribute__((constructor)) static void read_environment(void)
{
    emulator_reset();
    emulator.order = (thread_order)setting("TT_EMULATE_ORDER", FORWARD);
    emulator.cards = (int)setting("TT_EMULATE_CARDS", 1);
    emulator.memory = setting("TT_EMULATE_MEMORY", emulator.memory);
    emulator.loss_at = setting("TT_EMULATE_LOSS_AT", 0);
}

static bool is_refused(const char *call)
{
    emulator.calls++;
    const bool is_lost = emulator.loss_at != 0 && emulator.calls >= emulator.loss_at;
    if (!is_lost && emulator.calls != emulator.fail_at)
        return false;
    if (!emulator.failed_call)
        emulator.failed_call = call;
    return true;
}

#define MAY_FAIL(call)    \
    if (is_refused(call)) \
    return cudaErrorLaunchFailure

const char *cudaGetErrorString(cudaError_t error)
{
    switch (error) {
    case cudaErrorMemoryAllocation:
        return "out of memory";
    case cudaErrorDevicesUnavailable:
        return "emulated busy card";
    case cudaErrorLaunchFailure:
        return "emulated failure";
    default:
        return "emulated refusal";
    }
}

cudaError_t cudaDriverGetVersion(int *version)
{
    MAY_FAIL("cudaDriverGetVersion");
    *version = emulator.driver_version;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int *count)
{
    MAY_FAIL("cudaGetDeviceCount");
    if (emulator.driver_version / 1000 < CUDART_VERSION / 1000)
        return cudaErrorInsufficientDriver;
    *count = emulator.cards;
    return emulator.cards > 0 ? cudaSuccess : cudaErrorNoDevice;
}

cudaError_t cudaGetDeviceProperties(struct cudaDeviceProp *model, int card)
{
    MAY_FAIL("cudaGetDeviceProperties");
    if (card < 0 || card >= emulator.cards)
        return cudaErrorInvalidDevice;
    *model = (struct cudaDeviceProp){
        .name = "emulated", .major = emulator.old_cards >> card & 1 ? 6 : 8, .minor = 1};
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int card)
{
    MAY_FAIL("cudaSetDevice");
    if (card < 0 || card >= emulator.cards)
        return cudaErrorInvalidDevice;
    if (emulator.busy_cards >> card & 1)
        return cudaErrorDevicesUnavailable;
    current_card = card;
    emulator.contexts |= 1u << card;
    return cudaSuccess;
}

/* A real reset frees the card's memory and streams too. Here they stay, so that a leak shows. */
cudaError_t cudaDeviceReset(void)
{
    MAY_FAIL("cudaDeviceReset");
    emulator.contexts &= ~(1u << current_card);
    return cudaSuccess;
}

cudaError_t cudaFuncGetAttributes(struct cudaFuncAttributes *attributes, const void *kernel)
{
    MAY_FAIL("cudaFuncGetAttributes");
    if (emulator.old_cards >> current_card & 1)
        return cudaErrorNoKernelImageForDevice;
    attributes->maxThreadsPerBlock = MOST_THREADS;
    return kernel ? cudaSuccess : cudaErrorInvalidDeviceFunction;
}

cudaError_t cudaMalloc(void **memory, size_t size)
{
    MAY_FAIL("cudaMalloc");
    return allocate(memory, size, current_card);
}

cudaError_t cudaMallocHost(void **memory, size_t size)
{
    MAY_FAIL("cudaMallocHost");
    return allocate(memory, size, PINNED);
}

cudaError_t cudaFree(void *memory)
{
    MAY_FAIL("cudaFree");
    return release(memory, current_card);
}

cudaError_t cudaFreeHost(void *memory)
{
    MAY_FAIL("cudaFreeHost");
    return release(memory, PINNED);
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned flags)
{
    MAY_FAIL("cudaStreamCreateWithFlags");
    if (flags > cudaStreamNonBlocking)
        return cudaErrorInvalidValue;
    for (*stream = streams; *stream < streams + MOST_STREAMS; ++*stream)
        if (!(*stream)->exists) {
            **stream = (struct CUstream_st){.exists = true, .card = current_card};
            emulator.streams++;
            return cudaSuccess;
        }
    return cudaErrorMemoryAllocation;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream)
{
    MAY_FAIL("cudaStreamSynchronize");
    if (!stream || !stream->exists)
        return cudaErrorInvalidResourceHandle;
    bool is_sound = true;
    protect_card(stream->card, true);
    for (size_t k = 0; k < stream->count && is_sound; k++) {
        const task *next = &stream->tasks[k];
        if (next->kernel)
            is_sound =
                fibers_run(next->kernel, &next->job, next->grid, next->block, emulator.order);
        else
            memcpy(next->to, next->from, next->size);
    }
    protect_card(stream->card, false);
    stream->count = 0;
    if (is_sound)
        return cudaSuccess;
    emulator.loss_at = emulator.calls;
    return cudaErrorLaunchFailure;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream)
{
    MAY_FAIL("cudaStreamDestroy");
    if (!stream || !stream->exists)
        return cudaErrorInvalidResourceHandle;
    free(stream->tasks);
    *stream = (struct CUstream_st){0};
    emulator.streams--;
    return cudaSuccess;
}

static cudaError_t enqueue(cudaStream_t stream, const task *next)
{
    tt_error err;
    if (!stream || !stream->exists || stream->card != current_card)
        return cudaErrorInvalidResourceHandle;
    if (!tt_reserve(&stream->tasks, &stream->capacity, stream->count + 1, sizeof *next, &err))
        return cudaErrorMemoryAllocation;
    stream->tasks[stream->count++] = *next;
    return cudaSuccess;
}

/* Stricter than a card, which would take memory that is not pinned and make the host wait. */
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t size, enum cudaMemcpyKind kind,
                            cudaStream_t stream)
{
    MAY_FAIL("cudaMemcpyAsync");
    const bool sends = kind == cudaMemcpyHostToDevice;
    if (!region_of(sends ? to : from, size, current_card) ||
        !region_of(sends ? from : to, size, PINNED))
        return cudaErrorInvalidValue;
    emulator.bytes_sent += sends ? size : 0;
    return enqueue(stream, &(task){.to = to, .from = from, .size = size});
}

static bool fits(dim3 shape, unsigned x, unsigned y, unsigned z)
{
    return shape.x - 1 < x && shape.y - 1 < y && shape.z - 1 < z;
}

cudaError_t cudaLaunchKernel(const void *kernel, dim3 grid, dim3 block, void **parameters,
                             size_t shared_size, cudaStream_t stream)
{
    MAY_FAIL("cudaLaunchKernel");
    const size_t threads = (size_t)block.x * block.y * block.z;
    if (!fits(grid, INT32_MAX, MOST_GRID_HEIGHT, MOST_GRID_HEIGHT) ||
        !fits(block, MOST_THREADS, MOST_THREADS, MOST_BLOCK_DEPTH) || threads > MOST_THREADS ||
        shared_size > MOST_SHARED)
        return cudaErrorInvalidConfiguration;
    task launch = {.job = *(const tt_job *)parameters[0], .grid = grid, .block = block};
    memcpy(&launch.kernel, &kernel, sizeof launch.kernel);
    emulator.launches++;
    const size_t width = threads * grid.x * grid.y * grid.z;
    if (width > emulator.widest_launch)
        emulator.widest_launch = width;
    return enqueue(stream, &launch);
}
