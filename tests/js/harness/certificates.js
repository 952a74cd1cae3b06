// Certificate authorities, and their certificates for `localhost`.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

/** Writes NAME.crt and NAME.key. */
function createCertificate(cwd, name, options = "") {
  const command = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2
    -subj /CN=${name} -keyout ${name}.key -out ${name}.crt ${options}`;
  execFileSync("openssl", command.trim().split(/\s+/), { cwd, stdio: "pipe" });
}

/** Its own certificate is NAME.crt in the folder. */
export function createAuthority(folder, name) {
  createCertificate(folder, name);
  return {
    certifyLocalhost() {
      const options = `-CA ${name}.crt -CAkey ${name}.key
        -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE`;
      createCertificate(folder, "server", options);
      const read = (kind) => readFileSync(join(folder, `server.${kind}`), "utf8");
      return { certificate: read("crt"), key: read("key") };
    },
  };
}
