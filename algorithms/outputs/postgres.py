"""The SQL by which tables on a PostgreSQL server are identified and safely replaced."""

import json
import re
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProviderRegistry

from ..host.compat import CONNECTION_ERRORS

_OBSTACLES = (
    # The objects that depend on the table, and would not be dropped along with it.
    "SELECT DISTINCT pg_describe_object(classid, objid, 0) FROM pg_depend "
    "WHERE refobjid = {oid} AND refclassid = 'pg_class'::regclass AND deptype = 'n' "
    "AND (classid, objid) NOT IN (SELECT classid, objid FROM pg_depend "
    "WHERE refobjid = {oid} AND deptype IN ('a', 'i')) "
    # The relation itself, if it is no table or the user does not own it.
    "UNION SELECT pg_describe_object(tableoid, oid, 0) || ' of ' || relowner::regrole "
    "FROM pg_class WHERE oid = {oid} "
    "AND (relkind NOT IN ('r', 'p') OR NOT pg_has_role(relowner, 'USAGE'))"
)


def connection(provider: str, uri: QgsDataSourceUri) -> Any:
    """A connection to the database in a URI, for any of QGIS's database providers."""
    registry: Any = QgsProviderRegistry.instance()
    return registry.providerMetadata(provider).createConnection(uri.uri(False), {})


def query(uri: QgsDataSourceUri, sql: str) -> list[list[Any]]:
    """Runs SQL on the PostgreSQL server in a URI, and returns the rows. Raises OSError."""
    try:
        return list(connection("postgres", uri).executeSql(sql))
    except CONNECTION_ERRORS as error:
        raise OSError(str(error)) from None


def tables_behind(uri: QgsDataSourceUri) -> list[tuple[object, str]]:
    """The table, view or query in a URI, and the tables that it reads.

    Each comes as the identity of the database and "schema.table". The identity is the server's
    start time and the database's name, which are the same under any host name.
    """
    rows = query(
        uri, "SELECT pg_postmaster_start_time()::text, current_database(), current_schema()"
    )
    start_time, database, default_schema = rows[0]
    tables = [f"{uri.schema() or default_schema}.{uri.table()}"]
    if uri.table().startswith("("):
        tables += _tables_in_plan(uri, uri.table())
    elif query(uri, f"SELECT 1 WHERE {_oid(uri)} IS NOT NULL"):
        tables += _tables_in_plan(uri, f"TABLE {_qualified_name(uri)}")
    return [((start_time, database), table) for table in tables]


def _tables_in_plan(uri: QgsDataSourceUri, statement: str) -> list[str]:
    """The tables that the server would scan for a statement, which is not run."""
    rows = query(uri, f"EXPLAIN (VERBOSE, FORMAT YAML) {statement}")
    plan = rows[0][0]
    scanned = re.findall(r'Relation Name: (".*")\s+Schema: (".*")', plan)
    return [f"{json.loads(schema)}.{json.loads(name)}" for name, schema in scanned]


def obstacles_to_dropping(uri: QgsDataSourceUri) -> list[str]:
    """What would keep a table from being dropped: views and keys on it, or another owner."""
    return [row[0] for row in query(uri, _OBSTACLES.format(oid=_oid(uri)))]


def drop(uri: QgsDataSourceUri) -> None:
    """Drops the table in a URI, if it exists."""
    query(uri, f"DROP TABLE IF EXISTS {_qualified_name(uri)}")


def replace(old: QgsDataSourceUri, new: QgsDataSourceUri) -> None:
    """Drops the old table and gives the new one its name, in one transaction."""
    # Statements that are sent together are one transaction.
    query(
        old,
        f"SET LOCAL lock_timeout = '10s'; DROP TABLE IF EXISTS {_qualified_name(old)}; "
        f"ALTER TABLE {_qualified_name(new)} RENAME TO {_quoted(old.table())}",
    )


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _qualified_name(uri: QgsDataSourceUri) -> str:
    return ".".join(map(_quoted, filter(None, (uri.schema(), uri.table()))))


def _oid(uri: QgsDataSourceUri) -> str:
    """SQL for the object id of the table in a URI, which is NULL if there is no such table."""
    literal = _qualified_name(uri).replace("\\", "\\\\").replace("'", "''")
    return f"to_regclass(E'{literal}')"
