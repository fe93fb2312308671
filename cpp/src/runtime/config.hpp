// Settings that depend on the compiler and on the instruction set.
#pragma once

// The same headers are compiled once per instruction set. Each build has a namespace of its own, or
// the linker could hand an AVX-512 copy of an inline function to a processor without AVX-512.
#ifndef BACKSTRESS_LANES
#define BACKSTRESS_LANES 2
#endif
#if BACKSTRESS_LANES == 8
#define BACKSTRESS_ISA isa_avx512
#elif BACKSTRESS_LANES == 4
#define BACKSTRESS_ISA isa_avx2
#else
#define BACKSTRESS_ISA isa_portable
#endif

// clang-cl has GCC's vectors, attributes and builtins, but does not define __GNUC__.
#if defined(__GNUC__) || defined(__clang__)
#define BACKSTRESS_GNU_EXTENSIONS
#define BACKSTRESS_INLINE [[gnu::always_inline]] inline
#define BACKSTRESS_NOINLINE [[gnu::noinline]]
#else
#define BACKSTRESS_INLINE inline
#define BACKSTRESS_NOINLINE
#endif
