# Writes OUTPUT, a C file with the text of each file of the page, under its name.
file(GLOB members "${CMAKE_CURRENT_LIST_DIR}/page/*")
list(FILTER members INCLUDE REGEX "\\.(html|css|js|svg)$")
set(rows "")
foreach(member ${members})
  get_filename_component(name "${member}" NAME)
  file(READ "${member}" text HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" text "${text}")
  string(APPEND rows "    {\"${name}\", \"${text}\"},\n")
endforeach()
list(LENGTH members count)
file(WRITE "${OUTPUT}" "#include \"web/page.h\"\n\n"
     "const PageFile page_files[] = {\n${rows}};\n"
     "const size_t page_file_count = ${count};\n")
