# The C++ tests. As a project of their own they test an installed library, as in `nox -s sanitizers`.
# Within a build with BACKSTRESS_TESTS they test the rest of the core too, as in `nox -s cross`.
cmake_minimum_required(VERSION 3.20)
project(backstress_tests LANGUAGES CXX)

if(BACKSTRESS_TESTS)
  # Windows looks for a library beside the program.
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
  if(MINGW)
    add_link_options(LINKER:--stack,1048576) # no more than MSVC gives each thread
  endif()
  add_executable(test_core test_core.cpp)
  target_link_libraries(test_core PRIVATE backstress_damage_models backstress_kernels)
  add_test(NAME core COMMAND test_core)
else()
  find_package(backstress REQUIRED)
  find_package(Threads REQUIRED)
  include(../../cmake/lists.cmake)
  enable_testing()
endif()

foreach(name api dual threads umat)
  add_executable(test_${name} test_${name}.cpp)
  target_link_libraries(test_${name} PRIVATE backstress::backstress Threads::Threads)
  target_include_directories(test_${name} PRIVATE ../src ${backstress_generated})
  add_test(NAME ${name} COMMAND test_${name})
endforeach()

# The Python module's thread pool, which the library does not hold.
target_sources(test_threads PRIVATE ../src/runtime/threads.cpp)
