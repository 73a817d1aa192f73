set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
if(on_top)
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

# Assertions stay on in releases: they guard programmer errors, never inner loops.
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

# Contraction would fuse a*b+c on some processors and not on others, and counts would differ.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)
# Where GCC 12 packs two doubles into a vector, it drops their rounding to floats and back.
add_compile_options($<$<C_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
add_compile_definitions(_GNU_SOURCE)

if(FATOU_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                        -fno-omit-frame-pointer -O1 -g1)
    add_compile_definitions(SIMD_FOR_TESTS)
    add_link_options(-fsanitize=address,undefined)
endif()

set(FATOU_WARNINGS -Wall -Wextra -Wshadow -Wformat=2 -Wcast-qual -Wvla -Wundef
    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes;-Wwrite-strings>")

# Gives a target of the product its warnings and include folders.
function(fatou_product_target target)
    target_compile_options(${target} PRIVATE ${FATOU_WARNINGS} $<$<BOOL:${FATOU_WERROR}>:-Werror>)
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src
                               ${PROJECT_SOURCE_DIR}/include ${FATOU_GENERATED})
    target_compile_definitions(${target} PRIVATE FATOU_VERSION="${PROJECT_VERSION}")
endfunction()
