//! PL/SQL packages and the bodies of types. Each member is a routine named `package.member`.

use std::rc::Rc;

use sqlparser::tokenizer::Token;

use super::{Modifiers, Replay};
use crate::catalog::{Body, Package, Routine, RoutineId};
use crate::names::Name;
use crate::parse::cursor::{Cursor, Read};
use crate::parse::flow::{self, Flow};

impl Replay {
    pub(super) fn members_of(&self, package: &Name) -> Vec<RoutineId> {
        let is_member = |name: &str| name.split('.').next() == Some(&package.name);
        self.catalog
            .select_routines(|it| it.name.schema == package.schema && is_member(&it.name.name))
    }

    pub(super) fn create_package(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let is_body = cursor.eat("BODY");
        cursor.eat("IF NOT EXISTS");
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        if cursor.at("WRAPPED") {
            return Ok(());
        }
        cursor.take_until(|it| it.at_any("IS AS"));
        if !cursor.eat_any("IS AS") {
            return cursor.expected("IS or AS");
        }
        let members = flow::members(&mut cursor);
        let specified = self.catalog.packages.get(&name).filter(|_| is_body);
        let mut declarations = specified
            .map(|it| it.declarations.clone())
            .unwrap_or_default();
        declarations.extend(members.iter().filter_map(|member| match member {
            Flow::Declaration(declaration) => Some(declaration.tokens.to_vec()),
            _ => None,
        }));
        let package = Rc::new(Package {
            name: name.name.clone(),
            declarations,
        });

        let old = self.members_of(&name);
        if !is_body {
            self.catalog
                .packages
                .insert_mut(name.clone(), package.clone());
            // A folder may have the body before the specification.
            if old
                .iter()
                .filter_map(|&id| self.catalog.routine(id))
                .any(|it| matches!(it.body, Body::Code(_)))
            {
                return Ok(());
            }
        }
        old.into_iter()
            .for_each(|id| self.catalog.remove_routine(id));
        for member in &members {
            match member {
                Flow::Routine {
                    header,
                    body: Some((body, _)),
                } => self.add_member(&name, &package, *header, *body)?,
                Flow::Routine { header, body: None } if !is_body => {
                    self.add_member(&name, &package, *header, { *header }.take(0))?
                }
                _ => {}
            }
        }
        if cursor.at("BEGIN") {
            let mut start = Routine::new(name, cursor.span());
            start.kinds.push("procedure");
            self.add_with_package(start, &package, { cursor }.take(0), cursor)?;
        } else if !cursor.eat("END")
            || cursor
                .tokens
                .iter()
                .any(|it| it.token.token == Token::LParen)
                && is_body
                && cursor.mentions("FUNCTION PROCEDURE")
        {
            return cursor.expected("the end of the package");
        }
        Ok(())
    }

    fn add_member(
        &mut self,
        owner: &Name,
        package: &Rc<Package>,
        mut header: Cursor<'_>,
        body: Cursor<'_>,
    ) -> Read<()> {
        let place = header.span();
        header.take_until(|it| it.at_any("FUNCTION PROCEDURE"));
        let is_procedure = header.take(1).at("PROCEDURE");
        let name = Name {
            schema: owner.schema.clone(),
            name: format!("{}.{}", owner.name, header.identifier()?),
        };
        let mut routine = Routine::new(name, place);
        routine.kinds.extend(is_procedure.then_some("procedure"));
        self.add_with_package(routine, package, header, body)
    }

    fn add_with_package(
        &mut self,
        mut routine: Routine,
        package: &Rc<Package>,
        header: Cursor<'_>,
        body: Cursor<'_>,
    ) -> Read<()> {
        self.define_routine(&mut routine, header, body)?;
        if let Body::Code(code) = &mut routine.body {
            code.package = Some(package.clone());
        }
        self.catalog.add_routine(routine);
        Ok(())
    }
}
