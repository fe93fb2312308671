# cpp/src, with each kernels/ folder compiled once per instruction set, as two static libraries:
#   backstress_update    the step with its tangent, shared by libbackstress and the Python module
#   backstress_kernels   the rest, which only the Python module needs
find_package(Threads REQUIRED)

add_library(backstress_settings INTERFACE)
target_include_directories(backstress_settings INTERFACE cpp/include cpp/src ${backstress_generated})
if(MSVC)
  target_compile_options(backstress_settings INTERFACE /utf-8 /bigobj)
  target_compile_definitions(backstress_settings INTERFACE _CRT_SECURE_NO_WARNINGS)
  # clang-cl is MSVC to CMake, and takes GCC's options after this prefix.
  set(gnu /clang:)
else()
  target_compile_options(backstress_settings INTERFACE -Wall -Wextra)
  set(gnu "")
endif()
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
  # No fast-math: the code relies on NaN and on exact rounding. Fused multiply-adds are welcome.
  target_compile_options(backstress_settings INTERFACE
    ${gnu}-fno-math-errno ${gnu}-ffp-contract=fast)
endif()

# On Windows only Clang will do: MSVC has no vector extensions, and GCC misaligns them on the stack.
set(backstress_isas portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8
   AND (NOT WIN32 OR CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
   AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64" AND NOT BACKSTRESS_PORTABLE)
  list(APPEND backstress_isas avx2 avx512)
  target_compile_definitions(backstress_settings INTERFACE BACKSTRESS_X86_KERNELS)
endif()
set(backstress_avx2_flags ${gnu}-mavx2 ${gnu}-mfma -DBACKSTRESS_LANES=4)
set(backstress_avx512_flags ${gnu}-mavx2 ${gnu}-mfma ${gnu}-mavx512f ${gnu}-mavx512dq
  ${gnu}-mavx512vl ${gnu}-mprefer-vector-width=512 -DBACKSTRESS_LANES=8)

function(backstress_add_kernels name)
  cmake_parse_arguments(PARSE_ARGV 1 the "" "" "SOURCES;ISA_SOURCES")
  add_library(${name} STATIC EXCLUDE_FROM_ALL ${the_SOURCES})
  target_link_libraries(${name} PUBLIC backstress_settings)
  foreach(isa IN LISTS backstress_isas)
    add_library(${name}_${isa} OBJECT EXCLUDE_FROM_ALL ${the_ISA_SOURCES})
    target_link_libraries(${name}_${isa} PRIVATE backstress_settings)
    target_compile_options(${name}_${isa} PRIVATE
      ${backstress_${isa}_flags} ${BACKSTRESS_KERNEL_FLAGS})
    target_sources(${name} PRIVATE $<TARGET_OBJECTS:${name}_${isa}>)
  endforeach()
endfunction()

# The integrators work on vectors already, so of -O3 only the unrolling of short loops pays. They
# are most of the build, and GCC's search for aliases in their long functions a fifth of that.
set(backstress_integrator_options
  $<$<AND:$<CONFIG:Release>,$<NOT:$<CXX_COMPILER_ID:MSVC>>>:-O2>
  $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-fpeel-loops>
  $<$<CXX_COMPILER_ID:GNU>:--param=sccvn-max-alias-queries-per-access=200>
  $<$<CXX_COMPILER_ID:GNU>:--param=dse-max-alias-queries-per-store=64>)
set_source_files_properties(
  cpp/src/embedding/kernels/update_points.cpp
  cpp/src/plasticity/kernels/march.cpp
  cpp/src/plasticity/reference/kernels/six_component_march.cpp
  PROPERTIES COMPILE_OPTIONS "${backstress_integrator_options}")

backstress_add_kernels(backstress_update
  SOURCES cpp/src/runtime/dispatch.cpp cpp/src/embedding/update.cpp
  ISA_SOURCES cpp/src/embedding/kernels/update_points.cpp)

file(GLOB_RECURSE backstress_sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS cpp/src/*.cpp)
list(FILTER backstress_sources EXCLUDE REGEX "^cpp/src/(embedding/|fatigue/models/|runtime/dispatch)")
set(backstress_isa_sources ${backstress_sources})
list(FILTER backstress_sources EXCLUDE REGEX "/kernels/")
list(FILTER backstress_isa_sources INCLUDE REGEX "/kernels/")
backstress_add_kernels(backstress_kernels
  SOURCES ${backstress_sources}
  ISA_SOURCES ${backstress_isa_sources})
target_link_libraries(backstress_kernels PUBLIC backstress_update Threads::Threads)

# Damage models register themselves, so nothing refers to them and a static library would drop them.
file(GLOB backstress_model_sources CONFIGURE_DEPENDS cpp/src/fatigue/models/*.cpp)
add_library(backstress_damage_models OBJECT EXCLUDE_FROM_ALL ${backstress_model_sources})
target_link_libraries(backstress_damage_models PRIVATE backstress_settings)
