// The test file of the preparing process. With no test in it, the project's own hooks stay unrun.
export {};
