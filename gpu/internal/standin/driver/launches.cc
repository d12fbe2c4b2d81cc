// Modules, streams and launches.
#include <malloc.h>

#include <cstdio>
#include <cstring>

#include "state.h"

namespace {

// newestPtx is the PTX that a driver reads: 7.8 for CUDA 11.8, 8.4 for 12.4.
unsigned newestPtx() {
  const long version = setting("VERSION", 12040);
  return static_cast<unsigned>(setting("PTX", (version / 1000 - 4) * 10 + version % 1000 / 10));
}

void writeErrorLog(const char* message, unsigned count, const CUjit_option* options, void** values) {
  char* log = nullptr;
  size_t size = 0;
  for (unsigned i = 0; i < count; i++) {
    if (options[i] == CU_JIT_ERROR_LOG_BUFFER) log = static_cast<char*>(values[i]);
    if (options[i] == CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES) size = reinterpret_cast<size_t>(values[i]);
  }
  if (log) snprintf(log, size, "%s", message);
}

bool isLoaded(CUfunction function) {
  for (const CUmod_st& module : current->modules) {
    for (const auto& [name, candidate] : module.functions) {
      if (&candidate == function) return true;
    }
  }
  return false;
}

std::string runKernel(CUcontext context, const std::string& name, std::vector<uint64_t> arguments, Dim grid, unsigned threads, size_t sharedBytes) {
  static uint64_t seed = static_cast<uint64_t>(setting("ORDER", 0)) << 32;
  const Entry& entry = entries().at(name);
  for (size_t i = 0; i < arguments.size(); i++) {
    if (!entry.isPointer[i]) continue;
    const char* bytes = find(context->memory, arguments[i], 1);
    if (!bytes) return "argument " + std::to_string(i) + " of " + name + " is not in this device's memory";
    arguments[i] = reinterpret_cast<uint64_t>(bytes);
  }
  record("kernel " + std::to_string(context->device) + " " + name);
  if (strikes("kernel", context->device)) {
    context->sticky = faultResult();
    return "";
  }
  return runOrReuse({name, arguments, grid, threads, sharedBytes, ++seed});
}

}  // namespace

CUresult cuModuleLoadDataEx(CUmodule* module, const void* image, unsigned count, CUjit_option* options, void** values) {
  ENTER(context);
  const Ptx ptx = readPtx(static_cast<const char*>(image));
  if (ptx.version > newestPtx()) {
    writeErrorLog("Unsupported .version", count, options, values);
    return CUDA_ERROR_UNSUPPORTED_PTX_VERSION;
  }
  if (ptx.version == 0 || ptx.target > setting("CAPABILITY", 80)) return refuse(CUDA_ERROR_INVALID_PTX, "PTX for another device");
  CUmod_st loaded;
  for (const auto& [name, kernel] : ptx.kernels) {
    if (!entries().count(name) || kernel.parameterTypes != std::vector<std::string>(entries().at(name).isPointer.size(), ".u64")) {
      return refuse(CUDA_ERROR_INVALID_PTX, "the PTX and the source disagree about " + name + ": run make generate");
    }
    loaded.functions[name] = {name, kernel};
  }
  record("load " + std::to_string(current->device) + " " + ptx.kernels.begin()->first);
  *module = &current->modules.emplace_back(loaded);
  return CUDA_SUCCESS;
}

CUresult cuModuleUnload(CUmodule module) {
  ENTER(context);
  if (!holds(current->modules, module)) return refuse(CUDA_ERROR_INVALID_HANDLE, "unloading another context's module");
  current->modules.remove_if([=](const CUmod_st& candidate) { return &candidate == module; });
  return CUDA_SUCCESS;
}

CUresult cuModuleGetFunction(CUfunction* function, CUmodule module, const char* name) {
  ENTER(context);
  if (!holds(current->modules, module) || !module->functions.count(name)) return refuse(CUDA_ERROR_NOT_FOUND, std::string("no entry ") + name);
  *function = &module->functions.at(name);
  return CUDA_SUCCESS;
}

CUresult cuFuncSetAttribute(CUfunction function, CUfunction_attribute attribute, int value) {
  ENTER(context);
  if (!isLoaded(function) || attribute != CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES || value > setting("SHARED", 163 * 1024)) {
    return refuse(CUDA_ERROR_INVALID_VALUE, "a bad function attribute");
  }
  function->maxSharedBytes = static_cast<size_t>(value);
  return CUDA_SUCCESS;
}

CUresult cuStreamCreate(CUstream* stream, unsigned flags) {
  ENTER(context);
  if (flags != CU_STREAM_NON_BLOCKING) return refuse(CUDA_ERROR_INVALID_VALUE, "a stream that blocks others");
  *stream = &current->streams.emplace_back();
  return CUDA_SUCCESS;
}

CUresult cuStreamDestroy(CUstream stream) {
  ENTER(context);
  if (!holds(current->streams, stream)) return refuse(CUDA_ERROR_INVALID_HANDLE, "destroying another context's stream");
  current->streams.remove_if([=](const CUstream_st& candidate) { return &candidate == stream; });
  return CUDA_SUCCESS;
}

CUresult cuStreamSynchronize(CUstream stream) {
  ENTER(context);
  if (!holds(current->streams, stream)) return refuse(CUDA_ERROR_INVALID_HANDLE, "waiting for a stream of no or another context");
  for (; !stream->queue.empty() && current->sticky == CUDA_SUCCESS; stream->queue.pop_front()) {
    const std::string fault = stream->queue.front()();
    if (!fault.empty()) current->sticky = refuse(CUDA_ERROR_ILLEGAL_ADDRESS, fault);
  }
  return current->sticky;
}

CUresult cuLaunchKernel(CUfunction function, unsigned gx, unsigned gy, unsigned gz, unsigned bx, unsigned by, unsigned bz,
                        unsigned sharedBytes, CUstream stream, void** pointers, void** extra) {
  ENTER(context);
  if (!isLoaded(function) || !holds(current->streams, stream)) return refuse(CUDA_ERROR_INVALID_HANDLE, "a launch with another context's handle");
  if (gx == 0 || gx > 0x7FFFFFFF || gy == 0 || gy > 65535 || gz != 1) return refuse(CUDA_ERROR_INVALID_VALUE, "a bad grid size");
  if (bx == 0 || bx % 32 != 0 || bx > function->declared.maxThreads || by != 1 || bz != 1) return refuse(CUDA_ERROR_INVALID_VALUE, "a bad block size");
  if (sharedBytes > function->maxSharedBytes) return refuse(CUDA_ERROR_INVALID_VALUE, "too much shared memory");

  // A real driver cannot count the arguments, but gorgonia.org/cu mallocs their list.
  std::vector<uint64_t> arguments(function->declared.parameterTypes.size());
  if (extra || malloc_usable_size(pointers) < arguments.size() * sizeof *pointers) return refuse(CUDA_ERROR_INVALID_VALUE, "too few arguments");
  for (size_t i = 0; i < arguments.size(); i++) memcpy(&arguments[i], pointers[i], sizeof arguments[i]);
  stream->queue.push_back([=, context = current, name = function->name] { return runKernel(context, name, arguments, {gx, gy}, bx, sharedBytes); });
  return CUDA_SUCCESS;
}
