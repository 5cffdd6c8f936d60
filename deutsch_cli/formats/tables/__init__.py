"""One reader for every table, however its cells are found and whichever way it lies.

finding                                             which of these a file needs:
dialects, prose, latex, html, markdown, workbook    a file to lines of cells
reading                                             the one table among those lines
layouts: sideways, karnaugh, vocabulary             its lines upright, and in 0 and 1
grid, header, halves                                the rows, and what stands around them
columns, numbers                                    named columns of bits
sides, rivals, meaning                              inputs and outputs, and the function
"""
