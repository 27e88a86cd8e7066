#!/bin/sh
# Prints the home of a Java that Spark takes: that of JAVA_HOME, of PATH, or one of the system's.
for java in "$JAVA_HOME/bin/java" java /usr/lib/jvm/*/bin/java; do
  settings=$("$java" -XshowSettings:properties -version 2>&1) || continue
  if echo "$settings" | grep -Eq 'java.specification.version = (17|21|25)$'; then
    echo "$settings" | sed -n 's/^ *java.home = //p'
    exit
  fi
done
echo "Spark needs Java 17, 21 or 25. Install one, such as Debian's openjdk-17-jre-headless, or set JAVA_HOME." >&2
exit 1
