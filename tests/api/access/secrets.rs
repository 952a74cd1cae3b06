//! The secret of a key or an invitation is shown once, and is then nowhere on the server.

use std::collections::HashSet;

use serde_json::json;
use sha2::{Digest, Sha256};

use super::assert_lacks;
use crate::harness::*;

#[test]
fn no_secret_is_in_the_database_or_the_most_detailed_log() {
    let server = Server::start_with(&[("ORGTREE_LOG", "trace")]);
    let (org, ola) = (server.org(NORGE), server.client("ola"));
    let keys = [(); 2].map(|()| create_key(&org, &org.operator, json!({ "name": "CRM" })));
    let links =
        [(); 3].map(|()| create_invitation(&org, &org.operator, json!({ "role": "PEER_MENTOR" })));
    accept_invitation(&ola, &links[0]);
    revoke_invitation(&org.operator, &links[1]);
    revoke_key(&org.operator, &keys[0]);

    let secrets: Vec<_> =
        keys.iter().chain(&links).map(|made| made["secret"].as_str().unwrap()).collect();
    for secret in &secrets {
        let holder = Client::new(&server.url, Some((*secret).into()));
        holder.get(&format!("/organizations/{}/export", org.id));
        holder.send("POST", "/graphql", &[("x-request-id", secret)], b"{");
        ola.graphql(&format!("{{ invitation(secret: {}) {{ role }} }}", json!(secret)), json!({}));
        ola.graphql(&format!("{{ {secret} }}"), json!({}));
    }
    let (dump, log) = (server.db.dump(), server.log());
    assert!(
        dump.contains(&hex::encode(Sha256::digest(secrets[1])))
            && log.contains("orgtree_invitations")
    );
    let random_parts: Vec<_> =
        secrets.iter().map(|secret| secret.rsplit('_').next().unwrap()).collect();
    assert_lacks(&(dump + &log), &random_parts);

    assert_eq!(
        random_parts.iter().filter(|part| part.len() == 48).collect::<HashSet<_>>().len(),
        5
    );
    assert!(secrets[0].starts_with("orgtree_key_") && secrets[2].starts_with("orgtree_inv_"));
}

#[test]
fn a_secret_is_refused_in_a_url_and_is_not_kept_as_a_persisted_query() {
    let server = Server::start();
    let (org, ola) = (server.org(NORGE), server.client("ola"));
    let link = create_invitation(&org, &org.operator, json!({ "role": "PEER_MENTOR" }));
    let query = format!("{{invitation(secret:{}){{role}}}}", link["secret"]);
    let encoded: String = form_urlencoded::byte_serialize(query.as_bytes()).collect();
    let refused = ola.get(&format!("/graphql?query={encoded}"));
    assert!(refused.status == 400 && refused.text().contains("by POST"), "{}", refused.text());

    let extensions = json!({ "persistedQuery": { "version": 1, "sha256Hash": hex::encode(Sha256::digest(&query)) } });
    let send = |query| {
        ola.post_graphql(&json!({ "query": query, "extensions": extensions }).to_string()).json()
    };
    assert_eq!(send(Some(&query))["data"]["invitation"]["role"], "PEER_MENTOR");
    assert_eq!(send(None)["errors"][0]["extensions"]["code"], "PERSISTED_QUERY_NOT_FOUND");

    let as_token = server.key_client(&link).post_graphql("{}");
    assert!(as_token.status == 401 && as_token.text().contains("invitationAccept"));
    let key = create_key(&org, &org.operator, json!({ "name": "CRM" }));
    let in_query = format!(
        "/organizations/{}/export?access_token={}",
        org.id,
        key["secret"].as_str().unwrap()
    );
    assert_eq!(Client::new(&server.url, None).get(&in_query).status, 401);
}
