// The tables of gpu/texels.h.

// Images rather than samplers, which llvmpipe reads through a function call.
#define TABLE(unit, name) layout(binding = unit, rgba32ui) restrict readonly uniform uimageBuffer name
#define table_entry(table, index) imageLoad(table, index)
