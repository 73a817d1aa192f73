# The man page and the shells' completion, which the program writes from its own tables.

function(fatou_manual kind file destination)
    set(output ${PROJECT_BINARY_DIR}/manual/${file})
    add_custom_command(OUTPUT ${output}
        COMMAND ${CMAKE_COMMAND} -E make_directory ${PROJECT_BINARY_DIR}/manual
        COMMAND fatou manual ${kind} -o ${output}
        DEPENDS fatou
        VERBATIM)
    add_custom_target(manual_${kind} ALL DEPENDS ${output})
    install(FILES ${output} DESTINATION ${destination})
endfunction()

fatou_manual(man fatou.1 ${CMAKE_INSTALL_MANDIR}/man1)
fatou_manual(bash fatou ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
fatou_manual(fish fatou.fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)

# Debian's zsh looks in vendor-completions under /usr, and in site-functions under /usr/local. A
# package is installed under another prefix than the build was configured with, so both get it.
fatou_manual(zsh _fatou ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
install(FILES ${PROJECT_BINARY_DIR}/manual/_fatou
        DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)

# All that is installed.
add_custom_target(fatou_product)
add_dependencies(fatou_product fatou fatou_library manual_man manual_bash manual_fish manual_zsh)
