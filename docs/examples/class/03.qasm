OPENQASM 2.0;
include "qelib1.inc";
qreg q[5];
x q[1];
ccx q[2], q[1], q[4];
x q[1];
cx q[4], q[3];
cx q[0], q[3];
