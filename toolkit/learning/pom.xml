<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>vouch</groupId>
    <artifactId>vouch-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>vouch-learning</artifactId>
  <description>Tabular and linear learners</description>

  <dependencies>
    <dependency>
      <groupId>vouch</groupId>
      <artifactId>vouch-estimators</artifactId>
    </dependency>
    <dependency>
      <groupId>vouch</groupId>
      <artifactId>vouch-environments</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
