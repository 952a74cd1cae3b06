import repository from "../../eslint.config.js";

export default [{ ignores: ["seaography/target/"] }, ...repository];
