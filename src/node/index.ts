export { readCsv } from "./read.js";
