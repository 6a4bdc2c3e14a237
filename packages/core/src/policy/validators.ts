// Compiles schemas when the code runs from source. In dist/, scripts/build-validators.ts replaces this file with the
// same validators, ready made, since loading ajv and compiling would double the time of a start.
import { Ajv, type Options, type ValidateFunction } from "ajv";
import { upsert } from "../maps.ts";

/** The tests check the schemas themselves, which saves compiling the meta-schema. */
export const AJV_OPTIONS: Options = {
  allErrors: true,
  verbose: true,
  strict: false,
  strictNumbers: true,
  validateSchema: false,
};

let ajv: Ajv | undefined;
const validators = new Map<object, ValidateFunction>();

export function findValidator(schema: object): ValidateFunction {
  return upsert(validators, schema, () => {
    ajv ??= new Ajv(AJV_OPTIONS);
    return ajv.compile(schema);
  });
}
