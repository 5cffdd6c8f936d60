OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];
x q[1];
ccx q[2], q[1] q[3];
