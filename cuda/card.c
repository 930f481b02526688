#include "card.h"

#include <cuda_runtime_api.h>
#include <stdio.h>

static bool succeeded(cudaError_t status, const char *call, tt_error *err)
{
    return status == cudaSuccess || TT_FAIL(err, "%s: %s", call, cudaGetErrorString(status));
}

#define CALL(err, function, ...) succeeded(function(__VA_ARGS__), #function, err)

/* The runtime has one status for a driver that is missing and one that is old. */
static bool blame_driver(tt_error *err)
{
    int version = 0;
    if (!CALL(err, cudaDriverGetVersion, &version))
        return false;
    if (version == 0)
        return TT_FAIL(err, "no CUDA card: no NVIDIA driver is installed");
    return TT_FAIL(err,
                   "the NVIDIA driver is for CUDA %d.%d, and this build for %d.%d: update the "
                   "driver, or build with an older toolkit",
                   version / 1000, version % 1000 / 10, CUDART_VERSION / 1000,
                   CUDART_VERSION % 1000 / 10);
}

bool tt_card_count(int *count, tt_error *err)
{
    const cudaError_t status = cudaGetDeviceCount(count);
    if (status == cudaErrorInsufficientDriver)
        return blame_driver(err);
    if (status == cudaErrorStubLibrary)
        return TT_FAIL(
            err,
            "no CUDA card: the libcuda on the library path is the toolkit's stub, not a driver");
    if (status == cudaErrorNoDevice || (status == cudaSuccess && *count == 0))
        return TT_FAIL(err,
                       "no CUDA card: the driver finds none, or CUDA_VISIBLE_DEVICES hides it");
    return succeeded(status, "cudaGetDeviceCount", err);
}

/* The runtime may put off loading a kernel until it is used, which would be in mid-run. */
static bool load_kernels(const struct cudaDeviceProp *model, tt_error *err)
{
    for (int kernel = 0; kernel < TT_KERNEL_COUNT; kernel++) {
        struct cudaFuncAttributes attributes;
        const cudaError_t status =
            cudaFuncGetAttributes(&attributes, tt_kernel_address((tt_kernel)kernel));
        if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction ||
            status == cudaErrorUnsupportedPtxVersion)
            return TT_FAIL(err,
                           "this build has no code for the card (%s): build with CUDA_ARCH=%d%d "
                           "and a toolkit that supports it",
                           cudaGetErrorString(status), model->major, model->minor);
        if (!succeeded(status, "cudaFuncGetAttributes", err))
            return false;
    }
    return true;
}

bool tt_card_open(tt_card *card, int number, tt_error *err)
{
    *card = (tt_card){.number = number};
    snprintf(card->name, sizeof card->name, "cuda:%d", number);
    struct cudaDeviceProp model;
    if (!CALL(err, cudaGetDeviceProperties, &model, number))
        return false;
    snprintf(card->name, sizeof card->name, "cuda:%d (%.60s)", number, model.name);

    cudaStream_t stream;
    if (!tt_card_enter(card, err) || !load_kernels(&model, err) ||
        !CALL(err, cudaStreamCreateWithFlags, &stream, cudaStreamNonBlocking))
        return false;
    card->stream = stream;
    return true;
}

bool tt_card_enter(const tt_card *card, tt_error *err)
{
    return CALL(err, cudaSetDevice, card->number);
}

static bool release(tt_store *store, tt_error *err)
{
    const tt_store old = *store;
    *store = (tt_store){0};
    const bool freed = !old.device || CALL(err, cudaFree, old.device);
    return (!old.host || CALL(err, cudaFreeHost, old.host)) && freed;
}

/* Each step is tried whatever became of the last. A card that has failed refuses them all, and by
 * now either every result has been delivered or the first failure has been reported. */
void tt_card_close(tt_card *card, tt_store *stores, size_t store_count)
{
    if (!card->stream)
        return;
    tt_error late;
    tt_card_enter(card, &late);
    tt_card_wait(card, &late);
    for (size_t k = 0; k < store_count; k++)
        release(&stores[k], &late);
    CALL(&late, cudaStreamDestroy, card->stream);
    card->stream = NULL;
}

/* A reset falls on the thread's card, which is some other if this one cannot be entered. */
void tt_card_leave(const tt_card *card)
{
    tt_error late;
    if (tt_card_enter(card, &late))
        succeeded(cudaDeviceReset(), "cudaDeviceReset", &late);
}

bool tt_store_reserve(tt_store *store, tt_store_kind kind, size_t size, tt_error *err)
{
    if (size <= store->size)
        return true;
    /* Allocation stalls the card, so what has grown once gets room to grow again. */
    if (store->size > 0)
        size += size / 2;
    if (!release(store, err))
        return false;
    void *memory;
    if (!CALL(err, cudaMalloc, &memory, size))
        return TT_FAIL_IN(err, "cannot get %.3g MB on the card", (double)size / 1e6);
    store->device = memory;
    if (kind == TT_TWINNED) {
        if (!CALL(err, cudaMallocHost, &memory, size))
            return TT_FAIL_IN(err, "cannot get %.3g MB of pinned memory", (double)size / 1e6);
        store->host = memory;
    }
    store->size = size;
    return true;
}

bool tt_card_send(const tt_card *card, const tt_store *store, size_t size, tt_error *err)
{
    return CALL(err, cudaMemcpyAsync, store->device, store->host, size, cudaMemcpyHostToDevice,
                card->stream);
}

bool tt_card_fetch(const tt_card *card, const tt_store *store, size_t size, tt_error *err)
{
    return CALL(err, cudaMemcpyAsync, store->host, store->device, size, cudaMemcpyDeviceToHost,
                card->stream);
}

bool tt_card_launch(const tt_card *card, tt_kernel kernel, uint32_t blocks, uint32_t slices,
                    tt_job job, tt_error *err)
{
    const dim3 grid = {blocks, slices, 1};
    const dim3 block = {kernel == TT_GATHER_FORCE ? TT_GATHER_THREADS : TT_CARD_TILE, 1, 1};
    void *parameters[] = {&job};
    return CALL(err, cudaLaunchKernel, tt_kernel_address(kernel), grid, block, parameters, 0,
                card->stream);
}

bool tt_card_wait(const tt_card *card, tt_error *err)
{
    return CALL(err, cudaStreamSynchronize, card->stream);
}
