cmake_minimum_required(VERSION 3.18)
project(fatou VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Fractal renderer for GPU and CPU whose pixels are held to exact arithmetic")

option(FATOU_TESTS "Build the tests" ON)
option(FATOU_WERROR "Treat warnings in the product's source as errors" OFF)
option(FATOU_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Sources.cmake)

add_subdirectory(third_party)
add_subdirectory(src)
include(cmake/Manual.cmake)
include(cmake/Install.cmake)

if(FATOU_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
