# Everything below the program, with internal symbols visible: the program and the tests link it.
add_library(fatou_core STATIC)
fatou_product_target(fatou_core)
target_link_libraries(fatou_core PUBLIC fatou_dependencies)
foreach(folder base number formula scene dynamics plan deep inside points kinds color backend reference
               render io film)
    fatou_add_folder(fatou_core ${folder})
endforeach()
fatou_registry(plan_kinds kinds)
fatou_registry(reference_kernels reference/kernels)

foreach(folder cpu gpu api)
    add_subdirectory(${folder})
endforeach()
if(FATOU_PROGRAM)
    add_subdirectory(explorer)
    add_subdirectory(cli)
endif()
