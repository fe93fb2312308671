#include "runtime/dispatch.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace backstress {

#ifdef BACKSTRESS_X86_KERNELS
namespace {

// __builtin_cpu_supports needs a runtime library that clang-cl does not link.
struct Registers {
  unsigned a, b, c, d;
};

Registers cpuid(unsigned leaf) {
  Registers found{};
  __asm__("cpuid" : "=a"(found.a), "=b"(found.b), "=c"(found.c), "=d"(found.d) : "a"(leaf), "c"(0));
  return found;
}

// The registers that the operating system saves when it switches threads.
unsigned saved_registers() {
  Registers found{};
  __asm__ volatile("xgetbv" : "=a"(found.a), "=d"(found.d) : "c"(0));
  return found.a;
}

bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

Isa processor_isa() {
  constexpr unsigned fma = 1U << 12, xgetbv = 1U << 27, avx = 1U << 28;
  constexpr unsigned avx2 = 1U << 5, avx512f = 1U << 16, avx512dq = 1U << 17, avx512vl = 1U << 31;
  constexpr unsigned avx_registers = 0x06, avx512_registers = 0xe6;
  if (cpuid(0).a < 7 || !has_all(cpuid(1).c, fma | xgetbv | avx)) return Isa::portable;
  const unsigned features = cpuid(7).b, saved = saved_registers();
  if (!has_all(features, avx2) || !has_all(saved, avx_registers)) return Isa::portable;
  const bool wide =
      has_all(features, avx512f | avx512dq | avx512vl) && has_all(saved, avx512_registers);
  return wide ? Isa::avx512 : Isa::avx2;
}

}  // namespace
#endif

const char* name(Isa isa) {
  if (isa == Isa::avx512) return "avx512";
  return isa == Isa::avx2 ? "avx2" : "portable";
}

Isa best_isa() {
#ifdef BACKSTRESS_X86_KERNELS
  static const Isa best = processor_isa();  // asking is slow in a virtual machine
  return best;
#else
  return Isa::portable;
#endif
}

Isa chosen_isa() {
  const Isa best = best_isa();
  const char* wish = std::getenv("BACKSTRESS_ISA");
  if (wish == nullptr || *wish == '\0') return best;
  std::string available;
  for (const Isa isa : {Isa::portable, Isa::avx2, Isa::avx512}) {
    if (isa > best) break;
    if (std::string(wish) == name(isa)) return isa;
    available += (available.empty() ? "" : ", ") + std::string(name(isa));
  }
  throw std::invalid_argument("BACKSTRESS_ISA is \"" + std::string(wish) +
                              "\", but this machine runs only: " + available + ".");
}

}  // namespace backstress
