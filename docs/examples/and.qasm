OPENQASM 3.0;
include "stdgates.inc";
qubit[3] q;            // b is q[0], a is q[1], and the target is q[2]
ccx q[1], q[0], q[2];
