# The Python module backstress._core.
set(PYBIND11_FINDPYTHON ON)
if(PYBIND11_USE_CROSSCOMPILING)
  find_package(Python REQUIRED COMPONENTS Development.Module)
else()
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
endif()
find_package(pybind11 CONFIG REQUIRED)

file(GLOB backstress_binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
# No link-time optimisation: it would mix code compiled for different instruction sets.
pybind11_add_module(_core NO_EXTRAS ${backstress_binding_sources})
# Glue compiles slowly.
target_compile_options(_core PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<CXX_COMPILER_ID:MSVC>>>:-O1>)
if(SKBUILD OR CMAKE_CROSSCOMPILING)
  # Most of a file's compile time goes into pybind11 itself, so pay for that once.
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
target_link_libraries(_core PRIVATE backstress_damage_models backstress_kernels)
install(TARGETS _core LIBRARY DESTINATION backstress)
