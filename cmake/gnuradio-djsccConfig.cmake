# SPDX-License-Identifier: GPL-3.0-or-later
# find_package(gnuradio-djscc) gives the target gnuradio::gnuradio-djscc.
include(CMakeFindDependencyMacro)
find_dependency(Gnuradio 3.10 COMPONENTS blocks fec)
include("${CMAKE_CURRENT_LIST_DIR}/gnuradio-djsccTargets.cmake")
