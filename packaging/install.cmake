# What `make install` and `make package` deliver.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(here ${CMAKE_CURRENT_LIST_DIR})
set(description "Emulator of IBM System/360 and System/370, NSSC-II and UNIVAC 1100/80")

# The library's files are linked into one object, in which all names but ferrite_* become local. So
# they cannot clash with those of a program. The executable and the tests use the inner archive.
set_target_properties(libferrite PROPERTIES OUTPUT_NAME ferrite-inner)
add_custom_command(
  TARGET libferrite POST_BUILD BYPRODUCTS libferrite.a VERBATIM
  COMMAND ${CMAKE_LINKER} -r --whole-archive $<TARGET_FILE:libferrite> -o libferrite.o
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=ferrite_* libferrite.o
  COMMAND ${CMAKE_COMMAND} -E remove libferrite.a
  COMMAND ${CMAKE_AR} rcs libferrite.a libferrite.o)

# Both find the other files from their own place, so an installed tree can be moved.
file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(needed_libraries "-lz -lbz2 -lzstd -ltelnet")
configure_file(${here}/ferrite.pc.in ferrite.pc @ONLY)
configure_file(${here}/ferrite-config.cmake.in ferrite-config.cmake @ONLY)
write_basic_package_version_file(ferrite-config-version.cmake COMPATIBILITY SameMajorVersion)

set(built ${PROJECT_BINARY_DIR})
install(TARGETS ferrite)
install(FILES include/ferrite.h TYPE INCLUDE)
install(FILES ${built}/libferrite.a TYPE LIB)
install(FILES ${built}/ferrite.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${built}/ferrite-config.cmake ${built}/ferrite-config-version.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/ferrite)
install(FILES ${here}/completion.bash RENAME ferrite
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES LICENSE RENAME copyright TYPE DOC)
# These link to each other, so they keep the layout of the checkout.
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/ferrite)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DATADIR}/ferrite USE_SOURCE_PERMISSIONS)

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT ferrite.1 DEPENDS ferrite ${here}/make-manual ${here}/ferrite.1.in
                     COMMAND ${here}/make-manual $<TARGET_FILE:ferrite> ferrite.1)
  add_custom_target(manual ALL DEPENDS ferrite.1)
  install(FILES ${built}/ferrite.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Ferrite authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY ${description})
set(CPACK_PACKAGE_DESCRIPTION "Ferrite boots old operating systems, and runs assembler programs
without one. This package has the program, its manual and examples,
and a C library for embedding the machines.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION otherosfs)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "zlib1g-dev, libbz2-dev, libzstd-dev, libtelnet-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS x3270)
include(CPack)
