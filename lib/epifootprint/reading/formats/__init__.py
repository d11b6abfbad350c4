"""From a path to a grid: `files` tells the format, and the other modules each read one."""
