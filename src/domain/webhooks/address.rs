//! Where a webhook may post. Tenants choose the address, so by default it must be a public one: otherwise
//! they could reach what only this server can.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use ipnet::{IpNet, Ipv4Net, Ipv6Net};
use rustls::pki_types::DnsName;
use url::{Host, Url};

use crate::messages::{Message, quote};

const MAX_URL_BYTES: usize = 2_048;

/// IANA's special-purpose blocks that are not reachable globally, multicast, and the reserved rest.
const SPECIAL_V4: [Ipv4Net; 15] = [
    v4([0, 0, 0, 0], 8),
    v4([10, 0, 0, 0], 8),
    v4([100, 64, 0, 0], 10),
    v4([127, 0, 0, 0], 8),
    // Azure's host agent, which has an address that looks public.
    v4([168, 63, 129, 16], 32),
    v4([169, 254, 0, 0], 16),
    v4([172, 16, 0, 0], 12),
    v4([192, 0, 0, 0], 24),
    v4([192, 0, 2, 0], 24),
    v4([192, 88, 99, 0], 24),
    v4([192, 168, 0, 0], 16),
    v4([198, 18, 0, 0], 15),
    v4([198, 51, 100, 0], 24),
    v4([203, 0, 113, 0], 24),
    v4([224, 0, 0, 0], 3),
];
const GLOBAL_V6: Ipv6Net = v6(0x2000, 0, 3);
/// Within [`GLOBAL_V6`]: protocol assignments such as Teredo, documentation, and 6to4.
const SPECIAL_V6: [Ipv6Net; 4] =
    [v6(0x2001, 0, 23), v6(0x2001, 0xdb8, 32), v6(0x2002, 0, 16), v6(0x3fff, 0, 20)];
/// A network without IPv4 reaches an IPv4 address as the last 32 bits of one of these.
const NAT64: Ipv6Net = v6(0x64, 0xff9b, 96);

/// Names under these exist only inside a network.
const PRIVATE_DOMAINS: [&str; 3] = [".internal", ".local", ".home.arpa"];

const fn v4([a, b, c, d]: [u8; 4], length: u8) -> Ipv4Net {
    Ipv4Net::new_assert(Ipv4Addr::new(a, b, c, d), length)
}

const fn v6(first: u16, second: u16, length: u8) -> Ipv6Net {
    Ipv6Net::new_assert(Ipv6Addr::new(first, second, 0, 0, 0, 0, 0, 0), length)
}

#[derive(Default)]
pub struct AddressPolicy {
    /// These are allowed beside the public addresses, and also over `http`.
    pub allowed: Vec<IpNet>,
}

impl AddressPolicy {
    /// Whether a connection may be made to this address.
    pub fn allows(&self, address: IpAddr, is_https: bool) -> bool {
        let address = address.to_canonical();
        self.allowed.iter().any(|network| network.contains(&address))
            || is_https && is_public(address)
    }

    /// Refuses what is not allowed whatever DNS says. A name's addresses must be checked when they are
    /// connected to, and only the URL that this gives may be used.
    pub fn parse_url(&self, text: &str) -> Result<Url, Message> {
        // The parser would drop or replace these, so the URL would not be what its readers see.
        let is_odd = |c: char| c.is_control() || c.is_whitespace() || c == '\\';
        let url = (Url::parse(text).ok())
            .filter(|url| {
                text.len().max(url.as_str().len()) <= MAX_URL_BYTES && !text.contains(is_odd)
            })
            .filter(|url| matches!(url.scheme(), "http" | "https") && url.port() != Some(0))
            .ok_or(Message::WebhookUrlMalformed { limit: MAX_URL_BYTES })?;
        if !url.username().is_empty() || url.password().is_some() || url.fragment().is_some() {
            return Err(Message::WebhookUrlWithExtras);
        }
        // The URL parser takes names that TLS does not, and each POST would fail as if unanswered.
        if let ("https", Some(name)) = (url.scheme(), url.domain())
            && DnsName::try_from(name).is_err()
        {
            return Err(Message::WebhookUrlBadName { host: quote(name) });
        }
        let is_allowed = |is_https| url.host().is_some_and(|host| self.may_allow(&host, is_https));
        if is_allowed(url.scheme() == "https") {
            Ok(url)
        } else if is_allowed(true) {
            Err(Message::WebhookUrlNeedsHttps)
        } else {
            Err(Message::WebhookUrlNotPublic { host: quote(url.host_str().unwrap_or_default()) })
        }
    }

    fn may_allow(&self, host: &Host<&str>, is_https: bool) -> bool {
        let name = match *host {
            Host::Ipv4(address) => return self.allows(address.into(), is_https),
            Host::Ipv6(address) => return self.allows(address.into(), is_https),
            Host::Domain(name) => name.trim_end_matches('.'),
        };
        if name == "localhost" || name.ends_with(".localhost") {
            let loopback = [Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()];
            return loopback.into_iter().any(|address| self.allows(address, is_https));
        }
        let is_private =
            !name.contains('.') || PRIVATE_DOMAINS.iter().any(|end| name.ends_with(end));
        !self.allowed.is_empty() || is_https && !is_private
    }
}

fn is_public(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => !SPECIAL_V4.iter().any(|network| network.contains(&address)),
        IpAddr::V6(address) if NAT64.contains(&address) => {
            let [.., a, b, c, d] = address.octets();
            is_public([a, b, c, d].into())
        }
        IpAddr::V6(address) => {
            GLOBAL_V6.contains(&address)
                && !SPECIAL_V6.iter().any(|network| network.contains(&address))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn policy(networks: &str) -> AddressPolicy {
        AddressPolicy {
            allowed: networks.split_whitespace().map(|text| text.parse().unwrap()).collect(),
        }
    }

    fn check_addresses(policy: &AddressPolicy, addresses: &str, over_https_and_http: [bool; 2]) {
        for text in addresses.split_whitespace() {
            let allowed =
                [true, false].map(|is_https| policy.allows(text.parse().unwrap(), is_https));
            assert_eq!(allowed, over_https_and_http, "{text}");
        }
    }

    fn check_urls(policy: &AddressPolicy, urls: &str, is_expected: fn(Option<Message>) -> bool) {
        for url in urls.split_whitespace() {
            assert!(is_expected(policy.parse_url(url).err()), "{url}: {:?}", policy.parse_url(url));
        }
    }

    fn is_not_public(refusal: Option<Message>) -> bool {
        matches!(refusal, Some(Message::WebhookUrlNotPublic { .. }))
    }

    #[test]
    fn by_default_only_public_addresses_are_allowed_and_only_over_https() {
        let special =
            "0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.0 100.127.255.255 100.100.100.200 127.0.0.1
            127.255.255.254 168.63.129.16 169.254.169.254 172.16.0.0 172.31.255.255 192.0.0.192
            192.0.2.1 192.88.99.1 192.168.1.1 198.18.0.0 198.19.255.255 198.51.100.1 203.0.113.1
            224.0.0.1 240.0.0.1 255.255.255.255
            :: ::1 ::127.0.0.1 ::1.1.1.1 ::ffff:127.0.0.1 ::ffff:169.254.169.254 ::ffff:0:10.0.0.1
            64:ff9b::10.0.0.1 64:ff9b:1::1.1.1.1 100::1 2001::1 2001:db8::1 2002:7f00:1::1 3fff::1
            5f00::1 fc00::1 fd00:ec2::254 fe80::1 fec0::1 ff02::1";
        check_addresses(&policy(""), special, [false, false]);
        let public = "1.1.1.1 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255
            172.32.0.0 198.17.255.255 198.20.0.0 223.255.255.255
            ::ffff:1.1.1.1 64:ff9b::1.1.1.1 2001:200::1 2a02:c0::1";
        check_addresses(&policy(""), public, [true, false]);
    }

    #[test]
    fn a_listed_network_is_allowed_as_well_also_over_http() {
        let policy = policy("127.0.0.0/8 fd12::/16");
        check_addresses(&policy, "127.0.0.1 127.9.9.9 ::ffff:127.0.0.1 fd12::5", [true, true]);
        check_addresses(&policy, "::1 10.0.0.1 0.0.0.0 fd13::5 64:ff9b::127.0.0.1", [false, false]);
        check_addresses(&policy, "1.1.1.1", [true, false]);
    }

    #[test]
    fn every_spelling_of_an_address_is_that_address() {
        let loopback = "https://127.0.0.1/ https://127.1/ https://2130706433/ https://0x7f000001/
            https://0177.0.0.1/ https://0x7f.1/ https://127.0.0.1./ https://%31%32%37.0.0.1/
            https://①②⑦.0.0.1/ https://127。0。0。1/ https://[::ffff:7f00:1]/ HTTP://127.0.0.1:81/
            https:127.0.0.1 https:///127.0.0.1 https://localhost/ https://LOCALHOST./
            https://a.localhost/ https://ｌocalhost/";
        check_urls(&policy(""), loopback, is_not_public);
        check_urls(&policy("10.0.0.0/8"), loopback, is_not_public);
        check_urls(&policy("127.0.0.0/8"), loopback, |refusal| refusal.is_none());
        let others = "https://0/ https://[::]/ https://[::1]/ http://2852039166/ https://0xa.1/";
        check_urls(&policy("127.0.0.0/8"), others, is_not_public);
    }

    #[test]
    fn a_name_is_refused_only_if_none_of_its_addresses_could_be_allowed() {
        let private = "https://crm/ https://crm.internal/ http://crm.local./ https://a.home.arpa/";
        check_urls(&policy(""), private, is_not_public);
        check_urls(&policy("10.0.0.0/8"), private, |refusal| refusal.is_none());

        let needs_https = |refusal| refusal == Some(Message::WebhookUrlNeedsHttps);
        check_urls(&policy(""), "http://crm.example/ http://1.1.1.1/", needs_https);
        check_urls(&policy("10.0.0.0/8"), "http://1.1.1.1/", needs_https);
        let public =
            "https://crm.example https://blåbær.example:8443/å?token=a%20b https://1.1.1.1/";
        check_urls(&policy(""), public, |refusal| refusal.is_none());
    }

    #[test]
    fn a_name_that_no_certificate_can_have_is_refused() {
        let (label, name) = ("a".repeat(64), "abc.".repeat(62));
        let impossible = format!(
            "https://crm..example/ https://.crm.example/ https://crm,a.example/ https://*.example/
            https://-crm.example/ https://crm-.example/ https://{label}.example/ https://{name}example/"
        );
        let is_bad_name = |refusal| matches!(refusal, Some(Message::WebhookUrlBadName { .. }));
        check_urls(&policy(""), &impossible, is_bad_name);
        check_urls(&policy("10.0.0.0/8"), &impossible, is_bad_name);
        let unusual = "https://crm.example./ https://my_crm.example/ https://1.a--b.example/";
        check_urls(&policy(""), unusual, |refusal| refusal.is_none());
    }

    #[test]
    fn anything_but_a_plain_web_address_is_refused() {
        let too_long = format!("https://crm.example/{}", "å".repeat(400));
        let malformed = [
            "",
            "crm.example/events",
            "https://",
            "ftp://crm.example/",
            "file:///etc/hosts",
            "https://crm.example:0/",
            "https://crm.example:65536/",
            "https://1.2.3.4.5/",
            "https://[fe80::1%25eth0]/",
            "https://crm.example\\@10.0.0.1/",
            "https://crm.\nexample/",
            "https://crm.example/a b",
            "https://crm.example/\0",
            &too_long,
        ];
        for url in malformed {
            let expected = Message::WebhookUrlMalformed { limit: MAX_URL_BYTES };
            assert_eq!(policy("").parse_url(url), Err(expected), "{url}");
        }
        let extras = "https://a@crm.example/ https://:b@crm.example/ https://crm.example/#a";
        check_urls(&policy(""), extras, |refusal| refusal == Some(Message::WebhookUrlWithExtras));
    }
}
