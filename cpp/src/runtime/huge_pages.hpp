// Room for a long vector, on huge pages where the system has them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace backstress {

// On a long path, faulting in small pages would take a fifth of the time. NumPy does the same.
template <class Value>
void reserve_huge(std::vector<Value>& values, std::size_t size) {
  values.reserve(size);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  const std::size_t bytes = size * sizeof(Value);
  if (bytes < 2 * huge_page) return;
  const std::size_t lead = huge_page - reinterpret_cast<std::uintptr_t>(values.data()) % huge_page;
  madvise(reinterpret_cast<char*>(values.data()) + lead, bytes - lead, MADV_HUGEPAGE);
#endif
}

}  // namespace backstress
