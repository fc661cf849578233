# As prune.sh, for hosts that have no shell. It takes ARCHIVE, OBJECT, and for ELF, OBJCOPY.
get_filename_component(directory "${OBJECT}" DIRECTORY)
execute_process(COMMAND "${CMAKE_COMMAND}" -E tar tf "${ARCHIVE}" OUTPUT_VARIABLE members)
if(NOT "\n${members}" MATCHES "\n(bmsearch[-.][^\r\n]*)")
  message(FATAL_ERROR "${ARCHIVE} has no object of bmsearch's")
endif()
set(member "${CMAKE_MATCH_1}")
execute_process(COMMAND "${CMAKE_COMMAND}" -E tar xf "${ARCHIVE}" -- "${member}"
  WORKING_DIRECTORY "${directory}" RESULT_VARIABLE failure)
if(OBJCOPY AND NOT failure)
  execute_process(COMMAND "${OBJCOPY}" -L rust_eh_personality "${directory}/${member}" RESULT_VARIABLE failure)
endif()
if(failure)
  message(FATAL_ERROR "Cannot take ${member} from ${ARCHIVE}")
endif()
# An object that has not changed keeps its time, so that nothing is linked again.
configure_file("${directory}/${member}" "${OBJECT}" COPYONLY)
file(REMOVE "${directory}/${member}")
