// The very source that makes the PTX, and a table of its entry points.
#include <type_traits>
#include <utility>

#include "standin.h"

#include "kernels.cu"
#if __has_include("timed/timed.cu")  // the benchmark also builds this against the released kernels
#include "timed/timed.cu"
#endif

namespace {

template <class T>
T fromArgument(uint64_t argument) {
  static_assert(sizeof(T) == sizeof argument, "gorgonia.org/cu passes 8 bytes for each argument");
  return (T)argument;
}

template <class... Parameters, size_t... i>
void callWith(void (*kernel)(Parameters...), const uint64_t* arguments, std::index_sequence<i...>) {
  kernel(fromArgument<Parameters>(arguments[i])...);
}

template <auto kernel, class... Parameters>
Entry entryOf(void (*)(Parameters...)) {
  return {[](const uint64_t* arguments) { callWith(kernel, arguments, std::index_sequence_for<Parameters...>{}); },
          {std::is_pointer_v<Parameters>...}};
}

}  // namespace

#define ENTRY(name) {#name, entryOf<name>(name)}

const std::map<std::string, Entry>& entries() {
  static const std::map<std::string, Entry> all = {
      ENTRY(resident_open), ENTRY(resident_coins), ENTRY(resident_picks),
      ENTRY(stepped_open),  ENTRY(stepped_coins),  ENTRY(stepped_picks),
#if __has_include("sums.cuh")
      ENTRY(add_up),
#endif
#if __has_include("timed/timed.cu")
      ENTRY(timed_simple_shared),  ENTRY(timed_simple_global),
      ENTRY(timed_general_shared), ENTRY(timed_general_global),
#endif
  };
  return all;
}
