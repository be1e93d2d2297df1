# Starts what the tests need beyond npm, and exports the databases' URLs.

apt_install() {
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

wait_for() {
  for _ in $(seq 60); do "$@" >/dev/null 2>&1 && return; sleep 1; done
  echo "Gave up waiting for: $*" >&2
  return 1
}

if [ -z "${FACTORY_JEST_POSTGRES_URL:-}" ]; then
  command -v pg_ctlcluster >/dev/null || apt_install postgresql
  pg_isready -q -h 127.0.0.1 || pg_ctlcluster --skip-systemctl-redirect "$(ls /etc/postgresql | tail -n 1)" main start
  wait_for pg_isready -h 127.0.0.1
  su postgres -c 'psql -q -v ON_ERROR_STOP=1' <<'SQL'
\cd /
SELECT 'CREATE ROLE fj_ci' WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'fj_ci') \gexec
ALTER ROLE fj_ci SUPERUSER LOGIN PASSWORD 'ci-password';
SQL
  export FACTORY_JEST_POSTGRES_URL=postgres://fj_ci:ci-password@127.0.0.1:5432/postgres
fi

if [ -z "${FACTORY_JEST_MYSQL_URL:-}" ]; then
  [ -x /usr/sbin/mariadbd ] || apt_install mariadb-server
  if ! mariadb-admin ping >/dev/null 2>&1; then
    install -d -o mysql /run/mysqld
    start-stop-daemon --start --oknodo --background --exec /usr/sbin/mariadbd
  fi
  wait_for mariadb-admin ping
  mariadb <<'SQL'
CREATE DATABASE IF NOT EXISTS test;
CREATE USER IF NOT EXISTS fj_ci@'127.0.0.1' IDENTIFIED BY 'ci-password';
GRANT ALL ON *.* TO fj_ci@'127.0.0.1' WITH GRANT OPTION;
SQL
  export FACTORY_JEST_MYSQL_URL=mysql://fj_ci:ci-password@127.0.0.1:3306/test
  export FACTORY_JEST_MARIADB_URL=mariadb://fj_ci:ci-password@127.0.0.1:3306/test
fi

# The profiler's page is tested in a real browser.
command -v chromium >/dev/null || apt_install chromium
