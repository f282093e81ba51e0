# SPDX-License-Identifier: GPL-3.0-or-later
# Each folder NAME becomes the extension module _NAME, compiled as one unit.
file(RELATIVE_PATH to_library "/${DJSCC_PACKAGE_DIR}" "/${CMAKE_INSTALL_LIBDIR}")

# pybind11 shares types only between modules with one ABI name. Conda's GNU Radio blanks
# parts of that name in its own macros, and these modules must do as it does.
file(READ "${Gnuradio_DIR}/GrPybind.cmake" gnuradio_macros)
string(REGEX MATCHALL "PYBIND11_[A-Z_]+=\"\"" blanked_names "${gnuradio_macros}")
add_compile_definitions(${blanked_names})

djscc_source_folders(folders)
list(GET folders 0 first)
foreach(folder ${folders})
    djscc_sources(sources ${folder})
    pybind11_add_module(_${folder} NO_EXTRAS ${sources})
    target_include_directories(_${folder} PRIVATE .)
    target_link_libraries(_${folder} PRIVATE gnuradio-djscc)
    target_compile_options(_${folder} PRIVATE -Og) # glue only: build fast
    if(folder STREQUAL first)
        target_precompile_headers(_${folder} PRIVATE <gnuradio/sync_block.h>
            <pybind11/numpy.h> <pybind11/stl.h>)
    else()
        target_precompile_headers(_${folder} REUSE_FROM _${first})
    endif()
    set_target_properties(_${folder} PROPERTIES
        UNITY_BUILD ON
        DEFINE_SYMBOL ""
        LIBRARY_OUTPUT_DIRECTORY "${DJSCC_BUILD_PACKAGE}"
        INSTALL_RPATH "$ORIGIN/${to_library}"
        INSTALL_RPATH_USE_LINK_PATH ON)
    set_property(GLOBAL APPEND PROPERTY DJSCC_EXTENSIONS _${folder})
    add_dependencies(module _${folder})
    install(TARGETS _${folder} DESTINATION "${DJSCC_PACKAGE_DIR}")
endforeach()
