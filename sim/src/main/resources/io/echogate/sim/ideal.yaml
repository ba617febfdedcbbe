# The qubit does exactly what its device file says.
version: 1
name: ideal
