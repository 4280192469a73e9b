-- The image runs this once, on an empty volume. No role has a password, since only a socket leads to the server.
create role sink login;
create database streamsurvey owner sink;

-- Whoever can see Grafana can send any SQL as this role, so it may only read.
create role grafana login;
revoke all on database streamsurvey from public;
grant connect on database streamsurvey to grafana;

\connect streamsurvey
alter default privileges for role sink grant usage on schemas to grafana;
alter default privileges for role sink grant select on tables to grafana;
