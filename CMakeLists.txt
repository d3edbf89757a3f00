cmake_minimum_required(VERSION 3.18...3.30)
project(mallotus LANGUAGES C)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Cython MODULE REQUIRED)
include(UseCython)
find_package(OpenMP COMPONENTS C)  # optional: without it the kernels run on one thread

# To measure narrower vector code than the processor would choose: 256 is AVX2, 128 the baseline.
set(MALLOTUS_WIDEST 512 CACHE STRING "Bits in the widest vectors that the kernels may use")
add_compile_definitions(MALLOTUS_WIDEST=${MALLOTUS_WIDEST})

file(GLOB kernels CONFIGURE_DEPENDS cython_kernels/*.pyx)
foreach(kernel IN LISTS kernels)
  get_filename_component(name ${kernel} NAME_WE)
  cython_transpile(
    ${kernel} LANGUAGE C OUTPUT_VARIABLE c_file
    CYTHON_ARGS -3 --module-name mallotus.cython_kernels.${name}
      -X boundscheck=False -X wraparound=False -X cdivision=True -X initializedcheck=False)
  python_add_library(${name} MODULE ${c_file} WITH_SOABI)
  if(NOT MSVC)
    # No fused multiply-add, so that every instruction set gives the same bits.
    target_compile_options(${name} PRIVATE -O3 -ffp-contract=off -fno-trapping-math -fno-math-errno)
    # Keep the folders of the machine that built it out of the library.
    target_compile_options(${name} PRIVATE
      "-ffile-prefix-map=${CMAKE_SOURCE_DIR}=." "-ffile-prefix-map=${CMAKE_BINARY_DIR}=.")
  endif()
  if(OpenMP_C_FOUND)
    target_link_libraries(${name} PRIVATE OpenMP::OpenMP_C)
  endif()
  install(TARGETS ${name} DESTINATION mallotus/cython_kernels)
endforeach()
