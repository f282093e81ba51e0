# SPDX-License-Identifier: GPL-3.0-or-later
find_package(benchmark REQUIRED)
pkg_check_modules(ITPP REQUIRED IMPORTED_TARGET itpp)

djscc_sources(sources .)
add_executable(benchmarks ${sources})
# The codecs' own objects, since some benchmarks time a part that is not exported.
target_link_libraries(benchmarks PRIVATE
    codecs gnuradio-djscc benchmark::benchmark PkgConfig::ITPP
    gnuradio::gnuradio-blocks gnuradio::gnuradio-fec gnuradio::gnuradio-trellis)

set(DJSCC_AFF3CT "" CACHE PATH "AFF3CT 3's source tree, with its library in build/lib")
set(DJSCC_AFF3CT_FLAGS "" CACHE STRING "The compiler flags that AFF3CT was built with")
if(DJSCC_AFF3CT)
    file(GLOB aff3ct_library "${DJSCC_AFF3CT}/build/lib/libaff3ct*.a")
    if(NOT aff3ct_library)
        message(FATAL_ERROR "${DJSCC_AFF3CT}/build/lib holds no static library of AFF3CT")
    endif()
    # Its decoders are templates, and its vector width is part of their layout.
    separate_arguments(aff3ct_flags UNIX_COMMAND "${DJSCC_AFF3CT_FLAGS}")
    foreach(folder include src lib/MIPP/src lib/rang/include)
        list(APPEND aff3ct_flags "-isystem${DJSCC_AFF3CT}/${folder}")
    endforeach()
    set_source_files_properties(ldpc_aff3ct.cc PROPERTIES
        COMPILE_OPTIONS "${aff3ct_flags};-w" COMPILE_DEFINITIONS DJSCC_AFF3CT)
    target_link_libraries(benchmarks PRIVATE ${aff3ct_library})
endif()

set(DJSCC_LDPC4QKD "" CACHE PATH "LDPC4QKD's source tree")
if(DJSCC_LDPC4QKD)
    # It is all headers, and gets this machine's whole instruction set.
    set_source_files_properties(reconciliation_ldpc4qkd.cc PROPERTIES
        COMPILE_OPTIONS "-isystem${DJSCC_LDPC4QKD}/src;-std=c++20;-march=native;-w"
        COMPILE_DEFINITIONS DJSCC_LDPC4QKD)
endif()

set(DJSCC_XDSOPL "" CACHE PATH "The source tree of xdsopl/LDPC")
set(DJSCC_XDSOPL_FLAGS "" CACHE STRING "The compiler flags for xdsopl/LDPC")
if(DJSCC_XDSOPL)
    separate_arguments(xdsopl_flags UNIX_COMMAND "${DJSCC_XDSOPL_FLAGS}")
    set_source_files_properties(ldpc_xdsopl.cc PROPERTIES
        COMPILE_OPTIONS "${xdsopl_flags};-isystem${DJSCC_XDSOPL};-w"
        COMPILE_DEFINITIONS DJSCC_XDSOPL)
endif()
