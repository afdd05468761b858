cmake_minimum_required(VERSION 3.16)
project(ferrite VERSION 0.1.0 LANGUAGES C)

option(FERRITE_TESTS "Build the tests" OFF)
option(FERRITE_WERROR "Treat warnings as errors" OFF)
option(FERRITE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(FERRITE_FUZZ "Build for libFuzzer, with both sanitizers; needs clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE FERRITE_VERSION="${PROJECT_VERSION}")

if(FERRITE_SANITIZE OR FERRITE_FUZZ)
  add_compile_options(-g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
if(FERRITE_FUZZ)
  add_compile_options(-gline-tables-only -fsanitize=fuzzer-no-link)
endif()

find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(TELNET REQUIRED IMPORTED_TARGET libtelnet)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(EDIT REQUIRED IMPORTED_TARGET libedit)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
find_package(Threads REQUIRED)
find_library(CIVETWEB civetweb)
if(NOT CIVETWEB)
  message(FATAL_ERROR "CivetWeb was not found; on Debian it is libcivetweb-dev")
endif()

# Gives `target` every C file under the named folders of src/, and the project's warnings.
function(ferrite_sources target)
  foreach(folder ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${folder}/*.c)
    target_sources(${target} PRIVATE ${sources})
  endforeach()
  target_include_directories(${target} PUBLIC include src)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes
                         -Wmissing-prototypes $<$<BOOL:${FERRITE_WERROR}>:-Werror>)
endfunction()

add_library(libferrite STATIC)
ferrite_sources(libferrite core media history devices jit ibm nssc univac asm hosted api)

file(GLOB macros CONFIGURE_DEPENDS src/hosted/macros/*.mac)
set(embed ${PROJECT_SOURCE_DIR}/src/hosted/macros/embed.cmake)
add_custom_command(OUTPUT built_in_macros.c DEPENDS ${macros} ${embed}
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=built_in_macros.c -P ${embed})
target_sources(libferrite PRIVATE built_in_macros.c)
target_link_libraries(libferrite PUBLIC ZLIB::ZLIB BZip2::BZip2 PkgConfig::TELNET PkgConfig::ZSTD)

add_executable(ferrite)
ferrite_sources(ferrite console web cli)

file(GLOB page CONFIGURE_DEPENDS src/web/page/*)
set(embed ${PROJECT_SOURCE_DIR}/src/web/embed.cmake)
add_custom_command(OUTPUT page_files.c DEPENDS ${page} ${embed}
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=page_files.c -P ${embed})
target_sources(ferrite PRIVATE page_files.c)
target_link_libraries(ferrite PRIVATE libferrite PkgConfig::EDIT PkgConfig::JANSSON ${CIVETWEB}
                      Threads::Threads)

# The benchmark and the tests build these themselves. The target tells the linter how.
file(GLOB outsiders CONFIGURE_DEPENDS bench/twins/*.c examples/embed/*.c)
add_library(outsiders OBJECT EXCLUDE_FROM_ALL ${outsiders})
target_include_directories(outsiders PRIVATE include)

include(packaging/install.cmake)

if(FERRITE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
