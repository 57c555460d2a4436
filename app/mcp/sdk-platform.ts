// The build gives this to the SDK in place of its own platform file, which loads a JSON Schema validator at every start.
// The SDK needs one only to check answers to a form, and this server shows none.
export { default as process } from "node:process";

export class DefaultJsonSchemaValidator {
  getValidator(): never {
    throw new Error("This build of the MCP SDK has no JSON Schema validator.");
  }
}
