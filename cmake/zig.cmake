# A toolchain file that builds with the Clang in Zig, for another C library, processor or system.
#   ZIG          the zig program, which the ziglang package on PyPI holds
#   ZIG_TARGET   such as x86_64-linux-gnu.2.28, aarch64-linux-gnu.2.28 or x86_64-windows-gnu
# It runs on Linux and macOS.
set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ZIG ZIG_TARGET)

string(REGEX MATCH "^[^-]+" processor ${ZIG_TARGET})
if(ZIG_TARGET MATCHES "-windows")
  set(CMAKE_SYSTEM_NAME Windows)
  set(CMAKE_SYSTEM_PROCESSOR ${processor})
elseif(NOT processor STREQUAL CMAKE_HOST_SYSTEM_PROCESSOR OR NOT CMAKE_HOST_SYSTEM_NAME STREQUAL Linux)
  set(CMAKE_SYSTEM_NAME Linux)
  set(CMAKE_SYSTEM_PROCESSOR ${processor})
endif()

# CMake and ccache want each tool as a program of its own.
function(zig_tool variable name command)
  if(NOT ${variable})
    set(script ${CMAKE_BINARY_DIR}/zig/${name})
    file(CONFIGURE OUTPUT ${script} CONTENT "#!/bin/sh\nexec '${ZIG}' ${command} \"$@\"\n" @ONLY)
    file(CHMOD ${script} PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
    set(${variable} ${script} CACHE FILEPATH "")
  endif()
endfunction()

zig_tool(CMAKE_CXX_COMPILER clang++ "c++ -target ${ZIG_TARGET}")
zig_tool(CMAKE_AR ar ar)
zig_tool(CMAKE_RANLIB ranlib ranlib)
zig_tool(CMAKE_RC_COMPILER rc rc)

# Zig keeps debugging information and frame pointers unless it is told not to.
set(CMAKE_CXX_FLAGS_INIT "-g0 -fomit-frame-pointer")
if(ZIG_TARGET MATCHES "^x86_64-linux-gnu")
  # Zig's runtime library would put its own memcpy, exp and log in place of glibc's tuned ones.
  # Only the products of complex numbers need it, and by Fortran's rules they do not.
  string(APPEND CMAKE_CXX_FLAGS_INIT " -fcx-fortran-rules")
  set(CMAKE_MODULE_LINKER_FLAGS_INIT -rtlib=none)
  set(CMAKE_SHARED_LINKER_FLAGS_INIT -rtlib=none)
endif()
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)
