// Mongoose on an empty database.
import { randomBytes } from "node:crypto";
import { Mongoose } from "mongoose";

const { MONGODB_URL, REQUIRE_MONGODB } = process.env;
if (REQUIRE_MONGODB && !MONGODB_URL) {
  throw new Error("REQUIRE_MONGODB is set and MONGODB_URL is not. Run the tests with scripts/with-mongodb.sh.");
}

export const hasMongodb = Boolean(MONGODB_URL);

export async function openMongoose() {
  const mongoose = new Mongoose();
  await mongoose.connect(MONGODB_URL as string, { dbName: `speaksfor_${randomBytes(8).toString("hex")}` });
  async function close() {
    await mongoose.connection.dropDatabase();
    await mongoose.disconnect();
  }
  return { mongoose, close };
}
